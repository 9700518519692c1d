import { Injectable } from '@nestjs/common';
import { NotFound } from '../../fhir/errors.js';
import type { Caller } from '../access/permissions.js';
import { describeResource, type StoredResource } from '../artifacts/stored-resource.js';
import { Dependencies } from './dependencies.js';
import { demandChecksMet, describeMissing, soughtBy } from './dependency.js';
import { readTarget } from './graph/targets.js';
import { ReferenceLookup } from './reference-lookup.js';
import type { Origin } from './referrers.js';

/** Says what a canonical means inside a resource: by its lock, its package and its pins. */
@Injectable()
export class SourceReferences {
  constructor(
    private readonly dependencies: Dependencies,
    private readonly lookup: ReferenceLookup,
  ) {}

  /** Nothing if the source has no say in it, and nothing is held under it either. */
  async meaningOf(
    caller: Caller,
    from: Origin,
    canonical: string,
  ): Promise<StoredResource | undefined> {
    const { url, version } = readTarget(canonical);
    const closure = await this.dependencies.closure(caller, from, { showsRetirement: true });
    const { dependencies } = closure;
    // Nearest first. A bare url means the version that the source uses, however it names that.
    const found =
      dependencies.find((it) => it.source.key === from.source.key && it.target === canonical) ??
      dependencies.find(
        (it) =>
          it.followed &&
          version === undefined &&
          (it.artifact?.url ?? readTarget(it.target).url) === url,
      );
    if (found === undefined) return this.lookup.find(caller, from, canonical);
    demandChecksMet({ ...closure, dependencies: [found] });
    if (found.artifact !== undefined) return found.artifact;
    throw new NotFound(
      found.status === 'missing'
        ? describeMissing(found)
        : `To ${describeResource(from.source)}, ${soughtBy(found)} is ${found.status}, and no stored artifact.`,
    );
  }
}
