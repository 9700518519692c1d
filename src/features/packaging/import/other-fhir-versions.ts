import { Refusal } from '../../../fhir/errors.js';
import type { Resource } from '../../../fhir/json.js';
import { FHIR_RELEASES, labelOf, type FhirRelease } from '../../../fhir/release.js';
import { checkStructure, isUnreadable } from '../../../fhir/structure-check.js';

/** For a refusal: the sentence that names the other FHIR releases in which the file does read. */
export function hintAtOtherReleases(
  refusal: Refusal,
  tried: FhirRelease,
  readAs: (fhir: FhirRelease) => Resource,
): string {
  if (!refusal.findings.some(isUnreadable)) return '';
  const readable = FHIR_RELEASES.filter((fhir) => {
    try {
      return fhir !== tried && !checkStructure(readAs(fhir), fhir).some(isUnreadable);
    } catch (error) {
      if (error instanceof Refusal) return false;
      throw error;
    }
  });
  if (readable.length === 0) return '';
  return ` It reads as FHIR ${readable.map(labelOf).join(' and ')}: use ${readable.map((fhir) => `--fhir ${fhir}`).join(' or ')}.`;
}
