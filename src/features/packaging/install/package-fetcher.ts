import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { CommandFailed } from '../../../api/cli/output.js';
import type { Progress } from '../../../api/cli/progress.js';
import {
  dependenciesIn,
  isShipped,
  type NamedPackage,
} from '../../../core/binding/imported-packages/package-dependencies.js';
import { Refusal } from '../../../fhir/errors.js';
import { asObject, type JsonObject } from '../../../fhir/json.js';
import { type FhirRelease, labelOf } from '../../../fhir/release.js';
import { Settings } from '../../../settings.js';
import { hasChecksum } from '../archive/checksums.js';
import { openPackage } from '../archive/open-package.js';
import {
  isCorePackage,
  isOfHl7,
  isPackageName,
  statedIdOf,
  statedReleaseOf,
} from '../archive/package-json.js';
import { Spool } from '../archive/spool.js';
import { type OfferedPackage, type RemoteRegistry, isUnpublished } from './remote-registry.js';

const MAX_DEPTH = 20;
const MAX_PACKAGES = 500;

export interface FetchedPackage {
  name: string;
  version: string;
  /** Its archive on disk. */
  file: string;
  fhir: FhirRelease;
  foundIn: 'registry' | 'server' | 'both';
}

export interface SkippedPackage extends Omit<NamedPackage, 'alias'> {
  reason: string;
}

export interface FetchOptions {
  registry: RemoteRegistry;
  /** The registry of the server that is installed into. */
  server: RemoteRegistry;
  folder: string;
  withDependencies: boolean;
  fhir: FhirRelease | undefined;
  progress: Progress;
}

export const idOf = ({ name, version }: NamedPackage): string => `${name}@${version}`;

/** Fetches packages and all that they depend on into a folder, and checks them. It stores nothing. */
export class PackageFetcher {
  /** Each comes after those that it depends on. */
  readonly packages = new Map<string, FetchedPackage>();
  readonly skipped = new Map<string, SkippedPackage>();
  readonly warnings: string[] = [];
  private downloads = 0;

  constructor(private readonly options: FetchOptions) {}

  /** HL7's terminology and extensions are fetched only for someone who names them. */
  async add(wanted: NamedPackage): Promise<void> {
    if (isCorePackage(wanted.name)) this.skip(wanted, 'It comes with Canonry.');
    else await this.visit(wanted, []);
  }

  /** `dependents` leads from what was asked for to the package that needs this one. */
  async addDependency(
    wanted: NamedPackage,
    dependents: OfferedPackage[] = [],
  ): Promise<FetchedPackage | undefined> {
    if (isShipped(wanted.name)) this.skip(wanted, 'It comes with Canonry.');
    else if (isUnpublished(wanted.version))
      this.skip(
        wanted,
        'Registries hold no unpublished builds. Load its package.tgz with "canonry import".',
      );
    else return this.visit(wanted, dependents);
    return undefined;
  }

  private skip({ name, version }: NamedPackage, reason: string): void {
    this.skipped.set(idOf({ name, version }), { name, version, reason });
  }

  private async visit(
    wanted: NamedPackage,
    dependents: OfferedPackage[],
  ): Promise<FetchedPackage | undefined> {
    const chain = (last: NamedPackage) => [...dependents, last].map(idOf).join(' → ');
    const failed = (error: unknown): never => {
      if (!(error instanceof CommandFailed || error instanceof Refusal)) throw error;
      throw new CommandFailed(`${chain(wanted)}: ${error.message}`);
    };
    const found = await this.find(wanted, dependents.at(-1)).catch(failed);
    const known = found && this.packages.get(idOf(found.offered));
    if (found === undefined || known) return known;
    const { offered, foundIn } = found;
    if (dependents.some((it) => idOf(it) === idOf(offered)))
      throw new CommandFailed(
        `The dependencies form a circle: ${chain(offered)}. To install these even so, name each of them and give --no-dependencies.`,
      );
    if (dependents.length > MAX_DEPTH)
      throw new CommandFailed(
        `The chain of dependencies is past the depth limit of ${MAX_DEPTH} levels: ${chain(offered)}.`,
      );

    const { file, manifest } = await this.fetch(offered, foundIn !== 'registry').catch(failed);
    const fhir = this.options.fhir ?? statedReleaseOf(manifest);
    for (const dependency of this.options.withDependencies ? dependenciesIn(manifest) : []) {
      const fetched = await this.addDependency(dependency, [...dependents, offered]);
      if (fetched && fetched.fhir !== fhir)
        this.warnings.push(
          `${idOf(offered)} is for ${labelOf(fhir)}, and will not find ${idOf(fetched)}, which is for ${labelOf(fetched.fhir)}. To store both in one FHIR version, give --fhir.`,
        );
    }
    const fetched = { name: offered.name, version: offered.version, file, fhir, foundIn };
    this.packages.set(idOf(offered), fetched);
    return fetched;
  }

  /** In the registry, or else on the server, where a guide may have been released and nowhere else. */
  private async find(
    wanted: NamedPackage,
    dependent: OfferedPackage | undefined,
  ): Promise<{ offered: OfferedPackage; foundIn: FetchedPackage['foundIn'] } | undefined> {
    const { registry, server, progress } = this.options;
    const { name, version } = wanted;
    if (!isPackageName(name)) throw new CommandFailed('That is no name of a package.');
    progress.show(`Looking up ${idOf(wanted)}`);
    const offered = await registry.find(name, version);
    const held = await server.find(name, offered?.version ?? version);
    if (held && (!offered || held.shasum === offered.shasum))
      return { offered: held, foundIn: offered ? 'both' : 'server' };
    if (offered) return { offered, foundIn: 'registry' };

    // A Canonry lists only those dependencies of a guide that it has, since the release needs no other.
    const isUnlisted =
      asObject(dependent?.metadata.dependencies) !== undefined &&
      !dependenciesIn(dependent?.metadata ?? {}).some((it) => idOf(it) === idOf(wanted));
    if (dependent && isOfHl7(name)) this.skip(wanted, 'What CQL needs of it comes with Canonry.');
    else if (dependent && isUnlisted)
      this.skip(wanted, `The registry lacks it, and serves ${idOf(dependent)} without it.`);
    else throw new CommandFailed(await registry.explainMiss(name, version));
    return undefined;
  }

  /** Only the archive says what a package depends on: FHIR's registries do not. */
  private async fetch(
    offered: OfferedPackage,
    isHeld: boolean,
  ): Promise<{ file: string; manifest: JsonObject }> {
    const { registry, server, folder, progress } = this.options;
    if (++this.downloads > MAX_PACKAGES)
      throw new CommandFailed(`One install takes at most ${MAX_PACKAGES} packages.`);
    const [id, file] = [idOf(offered), join(folder, `${this.downloads}.tgz`)];
    await (isHeld ? server : registry).download(offered, file, (done, total) =>
      progress.show(`Fetching ${id}`, done, total),
    );
    if (!hasChecksum(offered))
      this.warnings.push(`The registry gives no checksum for ${id}, so none was checked.`);

    progress.show(`Checking ${id}`);
    const manifest = await this.manifestIn(file, isHeld);
    const stated = statedIdOf(manifest);
    if (stated.toLowerCase() !== id.toLowerCase())
      throw new CommandFailed(`The registry gave another package, ${stated}.`);
    return { file, manifest };
  }

  private async manifestIn(file: string, isHeld: boolean): Promise<JsonObject> {
    const { fhir } = this.options;
    const spool = await Spool.open();
    try {
      const incoming = { name: file, content: createReadStream(file) };
      const reading = { fhir: fhir ?? 'r4', fhirIsDefault: fhir === undefined && !isHeld };
      return (await openPackage(incoming, spool, reading, new Settings())).manifest;
    } finally {
      await spool.close();
    }
  }
}
