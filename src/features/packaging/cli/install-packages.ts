import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { clientFor, explained } from '../../../api/cli/client.js';
import type { ClientFlags } from '../../../api/cli/flags.js';
import { sendRequest } from '../../../api/cli/node-fetch.js';
import { CommandFailed, printable, printJson, printLine } from '../../../api/cli/output.js';
import { withProgress, type Progress } from '../../../api/cli/progress.js';
import type { ImportOptions } from '../../../client/index.js';
import type { NamedPackage } from '../../../core/binding/imported-packages/package-dependencies.js';
import { sha256 } from '../../../fhir/digest.js';
import { emptyReport, type ImportReport, summaryOf } from '../../../fhir/files/import-report.js';
import type { FileNote } from '../../../fhir/files/note-groups.js';
import { counted } from '../../../fhir/finding.js';
import type { DownloadOptions } from '../install/downloader.js';
import { idOf, PackageFetcher, type FetchedPackage } from '../install/package-fetcher.js';
import { sendByProxyRules } from '../install/proxy.js';
import { RemoteRegistry } from '../install/remote-registry.js';
import { printNotes } from './print-report.js';
import { uploadOf } from './upload.js';

export interface InstallFlags extends ClientFlags {
  registry: string;
  registryToken?: string | undefined;
  timeout: number;
  retries: number;
  dependencies: boolean;
  partial?: true;
  dryRun?: true;
  keys?: string[];
}

export interface Wanted {
  named: NamedPackage[];
  /** What a guide or a package in a folder depends on. */
  dependencies: NamedPackage[];
  warnings: string[];
}

interface InstalledPackage extends ImportReport, Pick<FetchedPackage, 'name' | 'version'> {
  /** `held` was on the server already. */
  result: 'installed' | 'held' | 'partial' | 'refused';
}

async function fetchAll(
  { named, dependencies }: Wanted,
  folder: string,
  flags: InstallFlags,
  progress: Progress,
): Promise<PackageFetcher> {
  const registryAt = (
    address: string,
    access: Pick<DownloadOptions, 'token' | 'tokenFlag' | 'send'>,
  ) =>
    new RemoteRegistry(address, {
      ...access,
      retries: flags.retries,
      timeoutSeconds: flags.timeout,
      onRetry(message) {
        progress.stop();
        process.stderr.write(`${printable(message)}\n`);
      },
    });
  const fetcher = new PackageFetcher({
    registry: registryAt(flags.registry, {
      token: flags.registryToken,
      tokenFlag: '--registry-token',
      send: sendByProxyRules,
    }),
    server: registryAt(`${flags.server}/packages`, {
      token: flags.token,
      tokenFlag: '--token',
      send: sendRequest,
    }),
    ...{ folder, progress, fhir: flags.fhir, withDependencies: flags.dependencies },
  });
  try {
    for (const wanted of named) await fetcher.add(wanted);
    for (const wanted of dependencies) await fetcher.addDependency(wanted);
  } catch (error) {
    throw new CommandFailed(`${explained(error)}\nNothing was stored.`);
  }
  return fetcher;
}

function importArchives(
  packages: readonly FetchedPackage[],
  flags: InstallFlags,
  options: ImportOptions,
): Promise<ImportReport> {
  const archives = packages.map((it) => {
    return {
      name: idOf(it),
      path: it.file,
      origin: sha256(idOf(it)),
      size: statSync(it.file).size,
    };
  });
  const step = `${options.dryRun ? 'Trying' : 'Importing'} ${archives.map(({ name }) => name).join(', ')}`;
  return withProgress(step, () =>
    clientFor(flags).import(uploadOf(archives), {
      ...options,
      fhirFromPackage: flags.fhir === undefined,
      unpaired: true,
    }),
  );
}

/** The server's registry may have a package of which something was refused, deleted, or stored in another FHIR version. */
async function isHeldWhole(fetched: FetchedPackage, flags: InstallFlags): Promise<boolean> {
  if (fetched.foundIn !== 'both') return fetched.foundIn === 'server';
  const { created, refused } = await importArchives([fetched], flags, { dryRun: true });
  return created + refused.length === 0;
}

/** A dependency that the server holds already is trusted, so that one without signatures can be installed first. */
async function verifierOf(
  { named }: Wanted,
  flags: InstallFlags,
): Promise<(all: FetchedPackage[]) => Promise<string[]>> {
  if (flags.keys === undefined) return () => Promise.resolve([]);
  const { demandVerified, readTrustedKeys } = await import('./verifying/index.js');
  const keys = await readTrustedKeys(flags.keys);
  return async (all) => {
    const held: FetchedPackage[] = [];
    for (const fetched of all) {
      const isNamed = named.some(({ name }) => name.toLowerCase() === fetched.name.toLowerCase());
      if (!isNamed && (await isHeldWhole(fetched, flags))) held.push(fetched);
    }
    const onDisk = (it: FetchedPackage) => ({ name: idOf(it), path: it.file });
    return demandVerified(
      all.filter((it) => !held.includes(it)).map(onDisk),
      keys,
      held.map(onDisk),
    );
  };
}

/** A dry run stores nothing, so only one of all the packages shows where they contradict one another. */
async function clashesAmong(all: FetchedPackage[], flags: InstallFlags): Promise<FileNote[]> {
  const fresh = all.filter(({ foundIn }) => foundIn !== 'server');
  if (!flags.dryRun || fresh.length < 2) return [];
  return (await importArchives(fresh, flags, { dryRun: true })).refused;
}

async function store(
  fetched: FetchedPackage,
  clashes: readonly FileNote[],
  flags: InstallFlags,
): Promise<InstalledPackage> {
  const [{ name, version }, { partial, dryRun }] = [fetched, flags];
  if (await isHeldWhole(fetched, flags)) return { name, version, result: 'held', ...emptyReport() };
  const report = await importArchives([fetched], flags, { atomic: !partial, dryRun });
  if (report.refused.length === 0)
    report.refused = clashes.filter(({ file }) => file.startsWith(`${idOf(fetched)}/`));
  const failure = partial ? 'partial' : 'refused';
  return { name, version, result: report.refused.length > 0 ? failure : 'installed', ...report };
}

function printPackage(installed: InstalledPackage, { dryRun }: InstallFlags): void {
  const id = idOf(installed);
  if (installed.result === 'held') printLine(`${id} is there already.`);
  else {
    // Whoever installs a package did not choose its files, and need not hear of those that are no FHIR.
    printNotes({ ...installed, ignored: [] });
    printLine(`${id}${dryRun ? ', in a dry run' : ''}: ${summaryOf(installed)}.`);
  }
  if (installed.result === 'refused')
    printLine(
      `Nothing of ${id} ${dryRun ? 'would be' : 'was'} stored, nor of the packages after it. --partial stores all that can be.`,
    );
}

/** So that Ctrl-C leaves no archives behind either. */
async function withFolder(work: (folder: string) => Promise<void>): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'canonry-install-'));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  for (const signal of ['SIGINT', 'SIGTERM'] as const)
    process.once(signal, () => {
      remove();
      process.kill(process.pid, signal);
    });
  await work(folder).finally(remove);
}

/** Fetches and checks every package before it stores the first. Each is stored after its dependencies. */
export const installPackages = (wanted: Wanted, flags: InstallFlags): Promise<void> =>
  withFolder(async (folder) => {
    const verify = await verifierOf(wanted, flags);
    // A server that is down, or a token that it refuses, shows before anything is fetched.
    await clientFor(flags).import(uploadOf([]), { dryRun: true });
    const fetcher = await withProgress('Fetching', (progress) =>
      fetchAll(wanted, folder, flags, progress),
    );
    const skipped = [...fetcher.skipped.values()];
    const all = [...fetcher.packages.values()];
    const warnings = [...wanted.warnings, ...fetcher.warnings, ...(await verify(all))];
    const packages: InstalledPackage[] = [];
    const clashes = await clashesAmong(all, flags);
    for (const fetched of all) {
      const installed = await store(fetched, clashes, flags);
      packages.push(installed);
      if (!flags.json) printPackage(installed, flags);
      if (installed.refused.length > 0) process.exitCode = 1;
      if (installed.result === 'refused') break;
    }
    if (flags.json) {
      printJson({ packages, skipped, warnings });
      return;
    }
    for (const it of skipped) printLine(`skipped  ${idOf(it)}: ${it.reason}`);
    for (const warning of warnings) printLine(`warning  ${warning}`);
    const stored = packages.filter(({ result }) => result === 'installed' || result === 'partial');
    printLine(
      `${flags.dryRun ? 'Would install' : 'Installed'} ${counted(stored.length, 'package')}.`,
    );
  });
