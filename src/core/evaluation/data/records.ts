import { groupedBy } from '../../../fhir/grouping.js';
import { asObject, type JsonObject } from '../../../fhir/json.js';
import type { FhirValue } from '../values/value.js';

const BASE_DEFINITIONS = 'http://hl7.org/fhir/StructureDefinition/';

const typeOf = ({ typeNames }: FhirValue): string => typeNames[0] ?? '';

export const labelOf = (record: FhirValue): string => record.reference ?? `A ${typeOf(record)}`;

const unversioned = (canonical: string): string => canonical.replace(/\|.*/, '');

const guideOf = (profile: string): string => profile.replace(/[^/]*$/, '');

const profilesOf = (record: FhirValue): string[] =>
  [asObject(record.json.meta)?.profile]
    .flat()
    .filter((profile) => typeof profile === 'string')
    .map(unversioned)
    .filter((profile) => profile !== BASE_DEFINITIONS + typeOf(record));

/**
 * Whether its tags say that it is something else, such as a negation, or just fail to say what it is.
 * QI-Core takes its Observations from several guides.
 */
const isTaggedOtherwise = (profiles: string[], wanted: string, type: string): boolean =>
  profiles.some((profile) => type === 'Observation' || guideOf(profile) === guideOf(wanted));

/** The resources that one context sees. */
export class Records {
  private readonly byType: ReadonlyMap<string, FhirValue[]>;

  constructor(
    readonly values: FhirValue[],
    /** `Patient/id`. Undefined for the Unfiltered context, and for a Patient with no id. */
    readonly patientReference?: string,
  ) {
    this.byType = groupedBy(values, typeOf);
  }

  get resources(): JsonObject[] {
    return this.values.map(({ json }) => json);
  }

  /**
   * A retrieve of a profile finds the resources that are tagged with it, since nothing else tells
   * an order from its negation. The Patient is found whatever its tags.
   */
  retrieve(type: string, profile: string | undefined, warn: (text: string) => void): FhirValue[] {
    const all = this.byType.get(type) ?? [];
    const wanted = unversioned(profile ?? BASE_DEFINITIONS + type);
    if (type === 'Patient' || wanted === BASE_DEFINITIONS + type) return all;
    return all.filter((record) => {
      const profiles = profilesOf(record);
      if (profiles.includes(wanted)) return true;
      if (!isTaggedOtherwise(profiles, wanted, type)) {
        warn(`${labelOf(record)} is not retrieved, because its meta.profile lacks ${wanted}.`);
      }
      return false;
    });
  }
}
