import type { JsonObject, Resource } from '../../../fhir/json.js';

/** A canonical resource type, such as `StructureDefinition`. */
export type ConformanceType = string;

/** The repository, as a source of profiles and terminology. */
export interface ConformanceSource {
  /** `from` is the resource that names the canonical, if that was found here too. */
  find(type: ConformanceType, canonical: string, from?: JsonObject): Promise<Resource | undefined>;
}

export const MAX_LOOKUPS = 1000;

type Found = Map<string, Resource | undefined>;

/** Lets a synchronous check read from the source: what it asks for is there in its next pass. */
export class FetchedDefinitions {
  /** Whether something was asked for and never looked up. */
  isOverLimit = false;
  private readonly byNamer = new Map<JsonObject | undefined, Found>([[undefined, new Map()]]);
  private lookups = 0;
  private wanted: [ConformanceType, string, JsonObject | undefined][] = [];

  constructor(
    private readonly source: ConformanceSource,
    private readonly maxLookups = MAX_LOOKUPS,
  ) {}

  find(type: ConformanceType, canonical: string, from?: JsonObject): Resource | undefined {
    const namer = this.byNamer.has(from) ? from : undefined;
    const [found, key] = [this.byNamer.get(namer) as Found, `${type} ${canonical}`];
    if (found.has(key)) return found.get(key);
    if (this.lookups++ >= this.maxLookups) {
      this.isOverLimit = true;
    } else {
      found.set(key, undefined);
      this.wanted.push([type, canonical, namer]);
    }
    return undefined;
  }

  /** Looks up what was asked for, and tells whether any of it was found. */
  async fetchWanted(): Promise<boolean> {
    const { wanted, byNamer } = this;
    this.wanted = [];
    let hasNews = false;
    for (const [type, canonical, from] of wanted) {
      const resource = await this.source.find(type, canonical, from);
      if (resource?.resourceType !== type) continue;
      byNamer.get(from)?.set(`${type} ${canonical}`, resource);
      if (!byNamer.has(resource)) byNamer.set(resource, new Map());
      hasNews = true;
    }
    return hasNews;
  }
}
