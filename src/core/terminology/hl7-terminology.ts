import { readDistilled } from '../../fhir/definitions.js';
import { ownEntry, type JsonObject } from '../../fhir/json.js';
import type { FhirRelease } from '../../fhir/release.js';
import { perRelease } from '../../fhir/per-release.js';
import type { CodeSet } from './code-set.js';
import { Expander, type TerminologyLookup } from './expansion.js';

type Terminology = Record<'ValueSet' | 'CodeSystem', Record<string, JsonObject>>;

/** One edition of each ships with a FHIR release, so a canonical's version is not compared. */
export const hl7TerminologyOf = perRelease((fhir): TerminologyLookup => {
  const terminology = readDistilled(fhir, 'terminology') as Terminology;
  return (type, canonical) => ownEntry(terminology[type], canonical.split('|')[0] ?? '');
});

const expanderOf = perRelease((fhir) => new Expander(hl7TerminologyOf(fhir)));

export const hl7CodesOf = (valueSet: string, fhir: FhirRelease): CodeSet =>
  expanderOf(fhir).expand(valueSet);
