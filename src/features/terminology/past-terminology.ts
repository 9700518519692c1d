import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import { readTarget } from '../../core/binding/graph/targets.js';
import { dateRangeOf } from '../../core/search/date-range.js';
import { canonicalOf } from '../../core/terminology/lookup.js';
import type { BoundDefinitions } from '../../core/validation/definitions/bound-definitions.js';
import { Refusal } from '../../fhir/errors.js';
import { asObject, asString, type JsonObject } from '../../fhir/json.js';
import { formatCanonical } from '../../versioning/canonical.js';
import { isReleased } from '../../versioning/status.js';

/** An artifact exists from its own date on. Without one, from when it was stored. */
const dateOf = ({ date, meta }: JsonObject): string | undefined =>
  asString(date ?? asObject(meta)?.lastUpdated);

/** Binds value sets and code systems as they stood on one date. */
export class PastTerminology implements Pick<BoundDefinitions, 'bind'> {
  constructor(
    private readonly date: string,
    private readonly present: Pick<BoundDefinitions, 'bind'>,
    /** Newest first. */
    private readonly versionsOf: (url: string, type: string) => Promise<StoredResource[]>,
  ) {}

  bind: BoundDefinitions['bind'] = async (type, canonical, from) => {
    const bound = await this.present.bind(type, canonical, from);
    if (bound.resource === undefined || this.hasCome(dateOf(bound.resource))) return bound;
    const { url, version } = readTarget(bound.pinned ?? canonical);
    const earlier = (version === undefined ? await this.versionsOf(url, type) : []).find(
      (it) => isReleased(it) && it.version !== '' && this.hasCome(it.date ?? it.lastUpdated),
    );
    if (earlier === undefined) throw this.tooNew(bound.resource);
    return this.present.bind(type, formatCanonical(url, earlier.version), from);
  };

  demandExisted(resource: JsonObject): void {
    if (!this.hasCome(dateOf(resource))) throw this.tooNew(resource);
  }

  private hasCome(date = ''): boolean {
    return (dateRangeOf(date)?.low ?? -Infinity) <= (dateRangeOf(this.date)?.high ?? Infinity);
  }

  private tooNew(resource: JsonObject): Refusal {
    return new Refusal('invalid', {
      code: 'not-found',
      message: `${canonicalOf(resource)} dates from ${dateOf(resource) ?? ''}, and no release that stood on ${this.date} can take its place.`,
    });
  }
}
