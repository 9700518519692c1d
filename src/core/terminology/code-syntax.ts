// What is certain of a code in a system that is not held: whether it is well formed.
import { isUcumUnit, UCUM } from '../../fhir/ucum.js';

export const SNOMED_CT = 'http://snomed.info/sct';
export const LOINC = 'http://loinc.org';
export const LANGUAGES = 'urn:ietf:bcp:47';
export const MEDIA_TYPES = 'urn:ietf:bcp:13';

const MISTYPED = 'its check digit is wrong, so it is mistyped';

/** Verhoeff's scheme: digits are permuted by their place, and multiplied in the dihedral group D5. */
function passesVerhoeff(digits: string): boolean {
  const permutation = [1, 5, 7, 6, 2, 8, 3, 0, 9, 4];
  let product = 0;
  for (let place = 0; place < digits.length; place++) {
    let digit = Number(digits.at(-1 - place));
    for (let turn = 0; turn < place % 8; turn++) digit = permutation[digit] as number;
    const rotation = (product < 5 ? product + digit : product - digit + 10) % 5;
    product = rotation + (product < 5 === digit < 5 ? 0 : 5);
  }
  return product === 0;
}

function passesLuhn(digits: string): boolean {
  let sum = 0;
  for (let place = 0; place < digits.length; place++) {
    const value = Number(digits.at(-1 - place)) * (1 + (place % 2));
    sum += value > 9 ? value - 9 : value;
  }
  return sum % 10 === 0;
}

function snomedFault(code: string): string | undefined {
  if (/^\D{0,4}\d{6,18}\s*[:+|]/.test(code)) return undefined;
  if (!/^[1-9]\d{5,17}$/.test(code)) return 'it must have 6 to 18 digits, or be an expression';
  if (!passesVerhoeff(code)) return MISTYPED;
  return code.at(-2) === '0' ? undefined : 'it identifies a description or a relationship';
}

function loincFault(code: string): string | undefined {
  // Parts, answers, lists and groups begin with letters, and have check digits of their own.
  if (/^[A-Z]{2,4}\d+(-\d)?$/.test(code)) return undefined;
  if (!/^\d{1,7}-\d$/.test(code)) return 'it must be digits, a hyphen and a check digit';
  return passesLuhn(code.replace('-', '')) ? undefined : MISTYPED;
}

const LANGUAGE_TAG = /^([a-z]{2,3}|[ix](?=-))(-[a-z0-9]{1,8})*$/i;

const GRAMMARS = new Map<string, [noun: string, fault: (code: string) => string | undefined]>([
  [SNOMED_CT, ['SNOMED CT concept', snomedFault]],
  [LOINC, ['LOINC code', loincFault]],
  [
    UCUM,
    [
      'UCUM unit',
      (it) =>
        isUcumUnit(it) === false
          ? 'write one such as "mg/dL", and any other word in {braces}'
          : undefined,
    ],
  ],
  [
    LANGUAGES,
    [
      'language tag',
      (it) => (LANGUAGE_TAG.test(it) ? undefined : 'write one such as "de" or "en-US"'),
    ],
  ],
  [
    MEDIA_TYPES,
    [
      'media type',
      (it) => (/^[\w.+*-]+\/[\w.+*-]/.test(it) ? undefined : 'write one such as "text/plain"'),
    ],
  ],
]);

/** Whether its grammar is all there is to a system. Of the others, only the publisher knows the codes. */
export const isGrammar = (system: string): boolean => system !== SNOMED_CT && system !== LOINC;

/** The end of a sentence that begins with the code, if it cannot be one of the system. */
export function syntaxFault(system: string, code: string): string | undefined {
  const [noun, faultOf] = GRAMMARS.get(system) ?? [];
  const fault = faultOf?.(code);
  return fault && `is no ${noun ?? ''}: ${fault}`;
}

/** What is certainly wrong with an expression constraint of SNOMED CT. It does not parse all of it. */
export function constraintFault(constraint: string): string | undefined {
  const bare = constraint.replace(/\|[^|]*\||"(?:[^"\\]|\\.)*"|\/\*[^]*?\*\//g, ' ');
  if (/[|"]/.test(bare)) return 'a term or a string is not closed';
  const open: string[] = [];
  for (const sign of bare.match(/[(){}[\]]/g) ?? []) {
    if ('({['.includes(sign)) open.push(sign);
    else if (open.pop() !== '({['[')}]'.indexOf(sign)]) return 'its brackets do not match';
  }
  if (open.length > 0) return 'its brackets do not match';
  if (/(?:[<>^:=,.]|\b(?:and|or|minus))$/i.test(bare.trimEnd())) return 'it ends with an operator';
  // Filters in double braces list ids side by side.
  const [constraints = ''] = bare.split('{{');
  const isUnjoined = /\d{6}\s+\d|\d{6}\s*(?:\^|[<>][<>!]*\s{0,20}[\d(*^])/.test(constraints);
  // An attribute may be compared with a number, as in `1142135004 >= #250`.
  return isUnjoined ? 'two constraints have no AND, OR or MINUS between them' : undefined;
}
