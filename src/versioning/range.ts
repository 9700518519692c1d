import Range from 'semver/classes/range.js';
import { compareParts } from './comparisons.js';
import { readInstant } from './instant.js';
import { compareSemver, readSemver, type LenientSemver } from './lenient-semver.js';

const MAX_RANGE_LENGTH = 256;

interface Bound {
  operator: string;
  version: LenientSemver;
}

// To npm `1.2` is a range too. Here it is a version, and a near miss is never served.
const LOOKS_LIKE_A_RANGE = /[\^~<>=*]|\|\|| - |(^|\.)[xX](\.|$)/;

function boundsFromNpm(term: string): Bound[] {
  const withoutLeadingZeros = term.replace(/(?<![0-9A-Za-z])0+(?=\d+(?![0-9A-Za-z]))/g, '');
  const comparators = new Range(withoutLeadingZeros).set[0] ?? [];
  return comparators.flatMap(({ operator, value }) => {
    const version = readSemver(value.slice(operator.length));
    return version === undefined ? [] : [{ operator, version }];
  });
}

/** npm reads three numbers at most, so a term with a fourth is taken apart here. */
function boundsOf(term: string): Bound[] {
  const [, operator = '', three, fourth = ''] =
    /^([\^~<>=]*)[vV]?(\d+\.\d+\.\d+)\.(.+)$/.exec(term) ?? [];
  if (three === undefined) return boundsFromNpm(term.replace(/^([\^~<>=]*)V/, '$1'));
  const isWildcard = /^[xX*]$/.test(fourth) && operator === '';
  const version = readSemver(isWildcard ? three : `${three}.${fourth}`);
  if (version === undefined) throw new TypeError(`Invalid comparator: ${term}`);
  if (isWildcard) {
    const next = three.replace(/\d+$/, (patch) => `${BigInt(patch) + 1n}-0`);
    return [{ operator: '>=', version }, ...boundsFromNpm(`<${next}`)];
  }
  if (/^[\^~]$/.test(operator))
    return [
      { operator: '>=', version },
      ...boundsFromNpm(operator + three).filter((bound) => bound.operator === '<'),
    ];
  if (!/^[<>]?=?$/.test(operator)) throw new TypeError(`Invalid comparator: ${term}`);
  return [{ operator, version }];
}

function alternativesOf(range: string): Bound[][] | undefined {
  try {
    return range.split('||').map((alternative) => {
      const terms = alternative
        .replace(/(\S+)\s+-\s+(\S+)/, '>=$1 <=$2')
        .replace(/([\^~<>=])\s+/g, '$1')
        .trim();
      if (terms === '') throw new TypeError('An empty alternative would match everything');
      return terms.split(/\s+/).flatMap(boundsOf);
    });
  } catch (error) {
    if (error instanceof TypeError) return undefined;
    throw error;
  }
}

function isWithin(version: LenientSemver, bounds: readonly Bound[]): boolean {
  const holds = ({ operator, version: bound }: Bound) => {
    const order = compareSemver(version, bound);
    if (order === 0) return operator === '' || operator.endsWith('=');
    return operator.startsWith(order < 0 ? '<' : '>');
  };
  const namesItsPreRelease = ({ version: bound }: Bound) =>
    bound.preRelease.length > 0 && compareParts(bound.numbers, version.numbers) === 0;
  return (
    bounds.every(holds) && (version.preRelease.length === 0 || bounds.some(namesItsPreRelease))
  );
}

/** The test for a wildcard or range, or nothing if the text is no such thing. */
export function rangeMatcher(
  text: string,
  algorithm: string,
): ((version: string) => boolean) | undefined {
  if (text.length > MAX_RANGE_LENGTH || !LOOKS_LIKE_A_RANGE.test(text)) return undefined;
  // As semver, 2022-11-19 would be a pre-release of 2022, which `*` leaves out.
  if (text === '*' && algorithm === 'date') return (version) => readInstant(version) !== undefined;
  const alternatives = alternativesOf(text);
  if (alternatives === undefined) return undefined;
  return (candidate) => {
    const version = readSemver(candidate);
    return version !== undefined && alternatives.some((bounds) => isWithin(version, bounds));
  };
}
