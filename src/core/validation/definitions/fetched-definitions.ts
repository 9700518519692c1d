import type { Resource } from '../../../fhir/json.js';

/** A canonical resource type, such as `StructureDefinition`. */
export type ConformanceType = string;

/** The repository, as a source of profiles and terminology. */
export interface ConformanceSource {
  find(type: ConformanceType, canonical: string): Promise<Resource | undefined>;
}

export const MAX_LOOKUPS = 1000;

/** Lets a synchronous check read from the source: what it asks for is there in its next pass. */
export class FetchedDefinitions {
  /** Whether something was asked for and never looked up. */
  isOverLimit = false;
  private readonly fetched = new Map<string, Resource | undefined>();
  private wanted: [ConformanceType, string][] = [];

  constructor(private readonly source: ConformanceSource) {}

  find(type: ConformanceType, canonical: string): Resource | undefined {
    const key = `${type} ${canonical}`;
    if (this.fetched.has(key)) return this.fetched.get(key);
    if (this.fetched.size >= MAX_LOOKUPS) {
      this.isOverLimit = true;
    } else {
      this.fetched.set(key, undefined);
      this.wanted.push([type, canonical]);
    }
    return undefined;
  }

  /** Looks up what was asked for, and tells whether any of it was found. */
  async fetchWanted(): Promise<boolean> {
    const { wanted } = this;
    this.wanted = [];
    let hasNews = false;
    for (const [type, canonical] of wanted) {
      const resource = await this.source.find(type, canonical);
      if (resource?.resourceType !== type) continue;
      this.fetched.set(`${type} ${canonical}`, resource);
      hasNews = true;
    }
    return hasNews;
  }
}
