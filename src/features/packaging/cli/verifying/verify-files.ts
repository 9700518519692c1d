import { CommandFailed } from '../../../../api/cli/output.js';
import { readPackage, type PackageContents } from './package-contents.js';
import { noteLines, problemLines } from './print-verification.js';
import { readTrustedKeys, type TrustedKeys } from './trusted-keys.js';
import { verifyPackage, type Verification } from './verify-package.js';

interface ArchiveOnDisk {
  /** What messages call it. */
  name: string;
  path: string;
}

async function readAll(archives: readonly ArchiveOnDisk[]): Promise<Map<string, PackageContents>> {
  const all = new Map<string, PackageContents>();
  for (const { name, path } of archives) all.set(name, await readPackage(path, name));
  return all;
}

/** With any of its dependencies given, all of them must be. */
export async function verifyFile(
  path: string,
  keyFiles: readonly string[],
  dependencies: readonly string[],
): Promise<Verification> {
  const keys = await readTrustedKeys(keyFiles);
  const others = await readAll(dependencies.map((it) => ({ name: it, path: it })));
  const verification = await verifyPackage(await readPackage(path), keys, others);
  if (dependencies.length === 0) return verification;
  const message = 'The guide was released with it, and no package given with --with holds it.';
  const problems = [
    ...verification.problems,
    ...verification.unchecked.map((artifact) => ({
      kind: 'removed' as const,
      file: null,
      artifact,
      message,
    })),
  ];
  return { ...verification, verified: problems.length === 0, problems, unchecked: [] };
}

/** Before anything is stored. `held` are only looked in for dependencies. Gives what the user should know. */
export async function demandVerified(
  archives: readonly ArchiveOnDisk[],
  keys: TrustedKeys,
  held: readonly ArchiveOnDisk[] = [],
): Promise<string[]> {
  const all = await readAll([...archives, ...held]).catch((error: unknown) => {
    throw error instanceof CommandFailed
      ? new CommandFailed(`${error.message}\nNothing was stored.`)
      : error;
  });
  const [failures, notes] = [[] as string[], [] as string[]];
  for (const { name } of archives) {
    const verification = await verifyPackage(all.get(name) as PackageContents, keys, all);
    const { problems, releases } = verification;
    notes.push(...noteLines(verification));
    if (problems.length > 0) failures.push(`${name} does not verify:`, ...problemLines(problems));
    if (
      archives.length > 1 &&
      problems.length > 0 &&
      releases.length === 0 &&
      problems.every(({ kind }) => kind === 'not-signed')
    )
      failures.push(`To trust ${name} without a signature, load it first without --keys.`);
  }
  if (failures.length > 0) throw new CommandFailed([...failures, 'Nothing was stored.'].join('\n'));
  return notes;
}
