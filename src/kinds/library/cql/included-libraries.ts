import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { Caller } from '../../../access/permissions.js';
import { Bodies } from '../../../artifacts/bodies.js';
import { describeResource, type StoredResource } from '../../../artifacts/stored-resource.js';
import { NotFound } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { asString, objectsIn, type Resource } from '../../../fhir/json.js';
import { labelOf, type FhirRelease } from '../../../fhir/release.js';
import { Search } from '../../../search/search.js';
import { MEGABYTE } from '../../../settings.js';
import { formatCanonical } from '../../../versioning/canonical.js';
import { isReleased, isStatus, preferenceOf } from '../../../versioning/status.js';
import { allMatches, literal } from '../../all-matches.js';
import { textOf } from '../model-attachments.js';
import { cqlIn } from './cql-attachments.js';
import { describeIdentifier, headerOf, type Header, type Identifier } from './header.js';

/** What a Library says that bears on which libraries it includes. */
export interface Includer {
  url: string | undefined;
  isReleased: boolean;
  dependsOn: string[];
}

export interface CqlSource extends Includer {
  cql: string;
  header: Header;
}

export interface IncludedLibrary extends CqlSource {
  library: StoredResource;
  /** Libraries at other urls that could as well have been meant, and hold other CQL. */
  rivals: StoredResource[];
}

export function sourceOf(library: Resource): CqlSource | undefined {
  const held = cqlIn(library);
  if (held === undefined) return undefined;
  const cql = textOf(held.attachment);
  return {
    cql,
    header: headerOf(cql),
    url: asString(library.url),
    isReleased: isStatus(library.status) && isReleased({ status: library.status }),
    dependsOn: objectsIn(library.relatedArtifact)
      .filter(({ type }) => type === 'depends-on' || type === 'composed-of')
      .flatMap(({ resource }) => asString(resource) ?? []),
  };
}

const baseOf = (url: string | null | undefined) => url?.slice(0, url.lastIndexOf('/'));

/** Those that rank highest. */
function best<T>(items: readonly T[], rankOf: (item: T) => number | boolean): T[] {
  const top = items.reduce((most, item) => Math.max(most, Number(rankOf(item))), 0);
  return items.filter((item) => Number(rankOf(item)) === top);
}

/** One for each url that may be meant, the latest by date first. */
function likeliest(candidates: readonly IncludedLibrary[], by: Includer): IncludedLibrary[] {
  const dependedOn = new Set(by.dependsOn.map((canonical) => canonical.split('|')[0]));
  let left = best(candidates, ({ url }) => dependedOn.has(url));
  // A draft follows the latest; what is released stays with the version that it recorded.
  left = best(
    left,
    ({ url = '', library }) =>
      by.isReleased && by.dependsOn.includes(formatCanonical(url, library.version)),
  );
  left = best(left, ({ library }) => preferenceOf(library));
  left = best(left, ({ url }) => baseOf(url) === baseOf(by.url));
  const order = ({ library }: IncludedLibrary) =>
    `${library.date ?? ''} ${library.url ?? ''} ${library.digest}`;
  return left
    .filter(
      (one) => !left.some(({ url, library }) => url === one.url && library.rank > one.library.rank),
    )
    .sort((a, b) => (order(a) < order(b) ? 1 : -1));
}

/** Finds the Library that an `include` means: by exactly that name and version, never a near one. */
@Injectable()
export class IncludedLibraries {
  private readonly sources = new LRUCache<string, { source: CqlSource | undefined }>({
    maxSize: 16 * MEGABYTE,
    sizeCalculation: ({ source }) => 1000 + (source?.cql.length ?? 0),
  });

  constructor(
    private readonly search: Search,
    private readonly bodies: Bodies,
  ) {}

  async find(
    caller: Caller,
    fhir: FhirRelease,
    wanted: Identifier,
    by: Includer,
  ): Promise<IncludedLibrary> {
    const { name, version } = wanted;
    const found =
      name === ''
        ? []
        : await allMatches(this.search, caller, fhir, 'Library', [['name:exact', literal(name)]]);
    const named = found.filter((library) => library.name === name);
    if (named.length === 0)
      throw new NotFound(`No Library in FHIR ${labelOf(fhir)} has the name ${quoted(name)}.`);

    const candidates: IncludedLibrary[] = [];
    let fault: string | undefined;
    for (const library of named) {
      const isExact = (version ?? library.version) === library.version;
      // A Library that has no final version yet goes by the one in its CQL.
      if (!isExact && library.version !== '' && library.version !== `${version ?? ''}-draft`)
        continue;
      const source = await this.sourceIn(library);
      const declared = source?.header.library;
      const isMeant =
        version === undefined ||
        declared?.version === version ||
        (isExact && declared?.version === undefined);
      if (source && declared?.name === name && isMeant)
        candidates.push({ ...source, library, rivals: [] });
      else if (isExact)
        fault ??= `${describeResource(library)} holds ${declared ? `the CQL of ${describeIdentifier(declared)}` : 'no CQL with a library line'}.`;
    }

    // For one version, a Library that bears it beats one whose CQL only claims it.
    const [chosen, ...others] = likeliest(
      best(candidates, ({ library }) => library.version === version),
      by,
    );
    if (chosen !== undefined)
      return {
        ...chosen,
        rivals: others.filter(({ cql }) => cql !== chosen.cql).map(({ library }) => library),
      };
    const versions = [...new Set(named.map((library) => library.version || '(no version)'))];
    throw new NotFound(
      fault ??
        `The Library ${name} has no version ${quoted(version ?? '')}. Its versions are: ${versions.slice(0, 50).join(', ')}.`,
    );
  }

  private async sourceIn(library: StoredResource): Promise<CqlSource | undefined> {
    const known = this.sources.get(library.digest) ?? {
      source: sourceOf(await this.bodies.resourceOf(library)),
    };
    this.sources.set(library.digest, known);
    return known.source;
  }
}
