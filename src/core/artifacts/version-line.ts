import type { Algorithm } from '../../versioning/algorithms.js';
import { rangeMatcher } from '../../versioning/range.js';
import { isReleased, latestOf } from '../../versioning/status.js';
import { maySee, seesDrafts, type Caller } from '../access/permissions.js';
import type { StoredResource } from './stored-resource.js';

/** How a url's order came about. It is stored with the ranks. */
export interface OrderSummary {
  algorithm: Algorithm;
  warnings: string[];
  draftWarnings: string[];
  /** A digest of all that the order of the released versions depends on. */
  releasedBasis?: string;
}

export const NO_ORDER: OrderSummary = {
  algorithm: { name: 'natural', source: 'inferred' },
  warnings: [],
  draftWarnings: [],
};

/** The versions of one url, in the order that was worked out when they last changed. */
export class VersionLine {
  private readonly newestFirst: StoredResource[];
  private readonly byVersion: Map<string, StoredResource>;
  private readonly latest: StoredResource | undefined;
  private readonly latestReleased: StoredResource | undefined;

  constructor(
    rows: readonly StoredResource[],
    private readonly order: OrderSummary,
  ) {
    this.byVersion = new Map(rows.map((row) => [row.version, row]));
    this.newestFirst = rows.filter(({ deleted }) => !deleted).sort((a, b) => b.rank - a.rank);
    this.latest = latestOf(this.newestFirst);
    this.latestReleased = latestOf(this.newestFirst.filter(isReleased));
  }

  get algorithm(): Algorithm {
    return this.order.algorithm;
  }

  /** Nothing has this url, not even what is deleted or hidden. */
  get isEmpty(): boolean {
    return this.byVersion.size === 0;
  }

  /** Roughly, in memory. */
  get bytes(): number {
    let bytes = 0;
    for (const { url, name, title, publisher, algorithm } of this.byVersion.values()) {
      bytes += 600 + 2 * [url, name, title, publisher, algorithm].join('').length;
    }
    return bytes;
  }

  warningsFor(caller: Caller): readonly string[] {
    const { warnings, draftWarnings } = this.order;
    return draftWarnings.length > 0 && seesDrafts(caller)
      ? [...warnings, ...draftWarnings]
      : warnings;
  }

  /** Newest first, whatever the status. */
  versionsFor(caller: Caller, type?: string): StoredResource[] {
    return this.newestFirst.filter(
      (row) => maySee(caller, row) && (type === undefined || row.type === type),
    );
  }

  /** The release that one of its versions is compared with. */
  releaseBefore(caller: Caller, artifact: StoredResource): StoredResource | undefined {
    const versions = this.versionsFor(caller, artifact.type);
    const below = versions
      .slice(versions.findIndex(({ key }) => key === artifact.key) + 1)
      .filter(isReleased);
    return isReleased(artifact)
      ? below[0]
      : (latestOf(below) ?? latestOf(versions.filter(isReleased)));
  }

  /** The test for a wildcard or range. A released version with that very text makes it none. */
  matcherFor(range: string): ((version: string) => boolean) | undefined {
    const exact = this.byVersion.get(range);
    return exact && isReleased(exact) ? undefined : rangeMatcher(range, this.algorithm.name);
  }

  /** What `version` names: that very string, even if deleted, else all within it as a range. */
  candidatesFor(caller: Caller, version: string | undefined, type?: string): StoredResource[] {
    if (version === undefined) return this.versionsFor(caller, type);
    const matches = this.matcherFor(version);
    const inRange = matches
      ? this.versionsFor(caller, type).filter((row) => matches(row.version))
      : [];
    const exact = this.byVersion.get(version);
    // A draft whose version is the text of a range does not take it over from the releases.
    if (exact === undefined || !maySee(caller, exact) || inRange.some(isReleased)) return inRange;
    return (type ?? exact.type) === exact.type ? [exact] : [];
  }

  find(caller: Caller, version: string | undefined, type?: string): StoredResource | undefined {
    if (version === undefined) {
      const latest = seesDrafts(caller) ? this.latest : this.latestReleased;
      if (latest && maySee(caller, latest) && (type ?? latest.type) === latest.type) return latest;
    }
    return latestOf(this.candidatesFor(caller, version, type));
  }
}
