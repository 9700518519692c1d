import { Injectable } from '@nestjs/common';
import type { Change } from '../../contract/differences.js';
import type { Caller } from '../../core/access/permissions.js';
import { ArtifactFinder } from '../../core/artifacts/artifact-finder.js';
import { ResourceBodies } from '../../core/artifacts/resource-bodies.js';
import { ResourceReader } from '../../core/artifacts/resource-reader.js';
import type { Revision } from '../../core/artifacts/stored-resource.js';
import { VersionLines } from '../../core/artifacts/version-lines.js';
import { BadParameter } from '../../fhir/errors.js';
import { asString, type Resource } from '../../fhir/json.js';
import type { FhirRelease } from '../../fhir/release.js';
import { comparisonFor, inferAlgorithm, isAlgorithmCode } from '../../versioning/algorithms.js';
import { announcesBreak, breakingChanges } from './breaking-changes.js';
import { elementChanges } from './element-changes.js';
import { KindComparisons, type ModelChange } from './kind-comparisons.js';

/** The changes that lead from a source to a target. */
export interface Difference {
  source: Revision;
  target: Revision;
  changes: Change[];
  modelChanges: ModelChange[];
  /** Always judged from the older to the newer, whichever is the source. */
  breakingChanges: string[];
  breaking: boolean;
  /** It looks breaking, while the version numbers say that it is not. */
  understated: boolean;
}

@Injectable()
export class ArtifactComparer {
  constructor(
    private readonly reader: ResourceReader,
    private readonly finder: ArtifactFinder,
    private readonly lines: VersionLines,
    private readonly bodies: ResourceBodies,
    private readonly kinds: KindComparisons,
  ) {}

  /** A canonical, `Type/id`, or `Type/id/_history/N` for a revision. */
  async find(caller: Caller, fhir: FhirRelease, name: string): Promise<Revision> {
    const [, type, id, revision] =
      /^([A-Z][A-Za-z]+)\/([A-Za-z0-9.-]+)\/_history\/([^/]+)$/.exec(name) ?? [];
    return type && id && revision
      ? this.reader.readRevision(caller, { fhir, type, id }, revision)
      : this.finder.byName(caller, fhir, name);
  }

  async compare(source: Revision, target: Revision): Promise<Difference> {
    if (source.type !== target.type)
      throw new BadParameter(`A ${source.type} cannot be compared with a ${target.type}.`);
    const [from, to] = [await this.bodies.resourceOf(source), await this.bodies.resourceOf(target)];
    return this.compareContents(source, target, from, to);
  }

  /** `from` and `to` stand for the two revisions, and may be only a part of each. */
  async compareContents(
    source: Revision,
    target: Revision,
    from: Resource,
    to: Resource,
  ): Promise<Difference> {
    const kind = this.kinds.of(source.type);
    const models = kind?.compareModels?.(from, to);
    const forward = models?.forward ?? [];

    const [fromVersion = '', toVersion = '', url] = [from.version, to.version, from.url].map(
      asString,
    );
    const isOneUrl = url !== undefined && url === to.url;
    const line = isOneUrl ? await this.lines.get(source.fhir, url) : undefined;
    const algorithm = line?.algorithm.name ?? inferAlgorithm([fromVersion, toVersion]);
    const isSourceNewer =
      source.key === target.key
        ? source.revision > target.revision
        : isOneUrl &&
          isAlgorithmCode(algorithm) &&
          comparisonFor(algorithm, 'declared')(fromVersion, toVersion) > 0;
    const reasons = isSourceNewer
      ? breakingChanges(to, from, models?.backward() ?? [], kind)
      : breakingChanges(from, to, forward, kind);
    const announced = isSourceNewer
      ? announcesBreak(toVersion, fromVersion, algorithm)
      : announcesBreak(fromVersion, toVersion, algorithm);
    return {
      source,
      target,
      changes: elementChanges(
        from,
        to,
        (attachment) => models?.attachments.has(attachment) ?? false,
      ),
      modelChanges: forward,
      breakingChanges: reasons,
      breaking: reasons.length > 0,
      // Two revisions of one draft make no promise to each other.
      understated:
        reasons.length > 0 && isOneUrl && source.key !== target.key && announced === false,
    };
  }
}
