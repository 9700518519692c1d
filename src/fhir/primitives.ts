import { definitionsOf, type Definitions } from './definitions.js';
import { BadParameter } from './errors.js';
import { quoted } from './finding.js';
import type { FhirRelease } from './release.js';

const MAX_STRING_LENGTH = 1024 * 1024;
const INTEGER_RANGES: Record<string, [bigint, bigint] | undefined> = {
  integer: [-(2n ** 31n), 2n ** 31n - 1n],
  unsignedInt: [0n, 2n ** 31n - 1n],
  positiveInt: [1n, 2n ** 31n - 1n],
  integer64: [-(2n ** 63n), 2n ** 63n - 1n],
};
const NUMBER_TYPES = new Set(['decimal', 'integer', 'unsignedInt', 'positiveInt']);
const URI_TYPES = new Set(['uri', 'url', 'canonical']);
const DATE_TYPES = new Set(['date', 'dateTime', 'instant']);

const EXPECTED: Record<string, string | undefined> = {
  code: 'It may have single spaces inside, and none at either end.',
  id: 'Use up to 64 letters, digits, "-" and ".".',
  date: 'Write YYYY, YYYY-MM or YYYY-MM-DD, with a day that exists.',
  dateTime: 'Write YYYY, YYYY-MM, YYYY-MM-DD, or YYYY-MM-DDThh:mm:ss with a time zone.',
  instant: 'Write YYYY-MM-DDThh:mm:ss with a time zone.',
  time: 'Write hh:mm:ss.',
  oid: 'Write urn:oid: and numbers with dots between them.',
  uuid: 'Write urn:uuid: and a UUID in lower case.',
};

export const isValidId = (text: string): boolean => /^[A-Za-z0-9.-]{1,64}$/.test(text);

export function jsonTypeOf(primitive: string): 'boolean' | 'number' | 'string' {
  if (primitive === 'boolean') return 'boolean';
  return NUMBER_TYPES.has(primitive) ? 'number' : 'string';
}

export function isCalendarDay(year: number, month: number, day: number): boolean {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const days = [31, isLeap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1];
  return days !== undefined && day >= 1 && day <= days;
}

const patterns = new Map<string, RegExp>();

// HL7's patterns are XML Schema's, where \s is four characters and not all of Unicode's spaces.
function compiled(pattern: string): RegExp {
  let expression = patterns.get(pattern);
  if (expression === undefined) {
    const source = pattern.replaceAll('[^\\s]', '[^ \\t\\r\\n]').replaceAll('\\s', '[ \\t\\r\\n]');
    expression = new RegExp(`^(?:${source})$`);
    patterns.set(pattern, expression);
  }
  return expression;
}

// The patterns let 30 February through, and R5's a time with no zone, which its text forbids.
function isRealDate(text: string): boolean {
  if (text.includes('T') && !/(Z|[+-]\d\d:\d\d)$/.test(text)) return false;
  const day = /^(\d{4})-(\d\d)-(\d\d)(?!:)/.exec(text);
  return day === null || isCalendarDay(Number(day[1]), Number(day[2]), Number(day[3]));
}

/** Why a text is no value of a primitive type, if it is not. Base64 has a check of its own. */
export function primitiveFault(
  definitions: Definitions,
  type: string,
  text: string,
): string | undefined {
  if (text === '') return 'An empty string is no value. Leave the element out.';
  if (type === 'decimal' || type === 'markdown' || type === 'base64Binary') return undefined;
  if (type === 'xhtml') {
    return /^\s*<(\w+:)?div[\s>/]/.test(text) ? undefined : 'A narrative must be one XHTML <div>.';
  }
  if (URI_TYPES.has(type)) {
    return /[ \t\r\n]/.test(text)
      ? `${quoted(text)} is not a valid ${type}: it has white space.`
      : undefined;
  }
  if (text.length > MAX_STRING_LENGTH)
    return `A ${type} may have ${MAX_STRING_LENGTH} characters at most.`;
  if (type === 'string') return undefined;

  const invalid = () => `${quoted(text)} is not a valid ${type}.`;
  const range = INTEGER_RANGES[type];
  if (range !== undefined) {
    const [least, most] = range;
    const fits =
      /^(0|[-+]?[1-9]\d{0,18})$/.test(text) && BigInt(text) >= least && BigInt(text) <= most;
    return fits ? undefined : `${invalid()} Write a whole number from ${least} to ${most}.`;
  }
  const pattern = definitions.patternOf(type);
  const matches = pattern === undefined || compiled(pattern).test(text);
  if (matches && (!DATE_TYPES.has(type) || isRealDate(text))) return undefined;
  return `${invalid()} ${EXPECTED[type] ?? ''}`.trim();
}

export function decimalPlacesOf(number: number): number {
  const [digits = '', exponent] = number.toExponential().split('e');
  return (digits.split('.')[1]?.length ?? 0) - Number(exponent);
}

export function demandPrimitive(
  name: string,
  value: string | undefined,
  type: string,
  fhir: FhirRelease,
): void {
  const fault = value === undefined ? undefined : primitiveFault(definitionsOf(fhir), type, value);
  if (fault !== undefined) throw new BadParameter(`${name}: ${fault}`);
}
