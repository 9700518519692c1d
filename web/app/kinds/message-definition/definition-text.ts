import type { Json } from '../../../../src/fhir/json';
import { primitiveInWords } from '../../elements/datatype-text';

const CATEGORIES = new Map([
  ['consequence', 'Consequence: it asks for a change, and must not be processed twice'],
  ['currency', 'Currency: it asks for current information, so a late answer is of no use'],
  ['notification', 'Notification: it only informs, and can be processed again'],
]);
const RESPONSES = new Map([
  ['always', 'The receiver always responds.'],
  ['on-error', 'The receiver responds only if it fails.'],
  ['on-success', 'The receiver responds only if it succeeds.'],
  ['never', 'The receiver never responds.'],
]);

export const categoryInWords = (code: string | undefined): string | undefined =>
  CATEGORIES.get(code ?? '') ?? code;

export const responseInWords = (code: string | undefined): string =>
  RESPONSES.get(code ?? '') ?? code ?? 'It does not say whether a response is required.';

/** As in the check of a message, no `max` means no limit. */
export function countInWords(min: Json | undefined, max: Json | undefined): string {
  const [least, most] = [primitiveInWords(min) || '0', primitiveInWords(max) || '*'];
  if (most === '*') return least === '0' ? 'any number' : `at least ${least}`;
  if (least === most) return least === '0' ? 'none' : `exactly ${least}`;
  return least === '0' ? `at most ${most}` : `${least} to ${most}`;
}
