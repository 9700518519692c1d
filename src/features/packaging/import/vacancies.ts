import type { ResourceRepository } from '../../../core/artifacts/resource.repository.js';
import { referenceTo, type Address } from '../../../core/artifacts/stored-resource.js';
import { chunksOf } from '../../../core/storage/session.js';
import { groupedBy } from '../../../fhir/grouping.js';
import type { FhirRelease } from '../../../fhir/release.js';
import type { Arrival } from './stored-ids.js';

type Canonical = Pick<Address, 'fhir'> & { url: string | null; version: string };

const addressKey = (address: Address): string => `${address.fhir} ${referenceTo(address)}`;
const canonicalKey = ({ fhir, url, version }: Canonical): string =>
  `${fhir} ${url ?? ''}|${version}`;

/** Other text may come back changed from the database, and would then seem not to be there. */
const isPlain = (text: string): boolean => /^[ -~]*$/.test(text);

/**
 * The canonicals and ids of a batch that nothing had when its transaction began. Two queries find
 * them, in place of two for each resource. Each is vacant only for the first who asks.
 */
export class Vacancies {
  private readonly keys = new Set<string>();

  static async among(
    resources: ResourceRepository,
    arrivals: readonly Arrival[],
  ): Promise<Vacancies> {
    const vacancies = new Vacancies();
    for (const [fhir, group] of groupedBy(arrivals, ({ submission }) => submission.fhir))
      for (const chunk of chunksOf(group)) await vacancies.add(resources, fhir, chunk);
    return vacancies;
  }

  takeCanonical(canonical: Canonical): boolean {
    return this.keys.delete(canonicalKey(canonical));
  }

  takeAddress(address: Address): boolean {
    return this.keys.delete(addressKey(address));
  }

  private async add(resources: ResourceRepository, fhir: FhirRelease, arrivals: Arrival[]) {
    const [urls, references] = [new Set<string>(), [] as string[]];
    for (const { id, submission } of arrivals) {
      const { url, version } = submission.metadata;
      if (url !== null && isPlain(url + version)) {
        urls.add(url);
        this.keys.add(canonicalKey({ fhir, url, version }));
      }
      if (id === undefined) continue;
      const address = { fhir, type: submission.resource.resourceType, id };
      references.push(referenceTo(address));
      this.keys.add(addressKey(address));
    }
    if (urls.size > 0)
      for (const held of await resources.versionsOf(fhir, [...urls])) this.takeCanonical(held);
    for (const held of await resources.byReferences(fhir, references)) this.takeAddress(held);
  }
}
