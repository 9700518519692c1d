import { quoted, type Finding } from '../finding.js';
import { FHIR_RELEASES, labelOf } from '../release.js';
import type { Outline } from './outline.js';
import { signOfR6In } from './r6-signs.js';
import { fits, stu3Vocabulary, vocabularyOf } from './vocabulary.js';

function guessAt(outline: Outline): [version: string, reason: string] | undefined {
  const stated = outline.children.find(({ name }) => name === 'fhirVersion')?.value ?? '';
  if (/^(6|3\.0)\./.test(stated))
    return [stated.startsWith('6') ? 'R6' : 'STU3', `its fhirVersion is ${quoted(stated)}`];
  const sign = signOfR6In(outline);
  if (sign !== undefined) return ['R6', `it has ${sign} as R6 does`];
  return fits(outline, stu3Vocabulary())
    ? ['STU3', 'all its elements are those of STU3']
    : undefined;
}

/**
 * For a resource that cannot be read: a finding, if its elements fit no FHIR version that is served
 * and are those of STU3 or R6. A misspelt name is in neither.
 */
export function unservedVersionOf(outline: Outline | undefined): Finding[] {
  if (!outline?.isResource || FHIR_RELEASES.some((fhir) => fits(outline, vocabularyOf(fhir))))
    return [];
  const [version, reason] = guessAt(outline) ?? [];
  if (version === undefined || reason === undefined) return [];
  const served = FHIR_RELEASES.map(labelOf).join(', ');
  const message = `This looks like FHIR ${version}: ${reason}. Convert it to a version that Canonry serves (${served}).`;
  return [{ severity: 'error', code: 'not-supported', rule: 'fhir-version', message }];
}
