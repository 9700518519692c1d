import { BadParameter } from '../fhir/errors.js';
import { quoted } from '../fhir/finding.js';

export interface Canonical {
  url: string;
  /** A version, a wildcard or a range. */
  version?: string | undefined;
}

/** Splits `URL|VERSION`. A `#fragment` stays where it is: see `splitFragment`. */
export function parseCanonical(text: string): Canonical {
  const bar = /\||%7[Cc]/.exec(text);
  const url = bar === null ? text : text.slice(0, bar.index);
  if (url === '') throw new BadParameter(`The canonical ${quoted(text)} has no url.`);
  if (bar === null) return { url };
  const version = text.slice(bar.index + bar[0].length);
  // A template that lost its version must not be answered with the latest.
  if (version === '') {
    throw new BadParameter(
      `The canonical ${quoted(text)} has no version after the "|". Leave the "|" out to ask for the latest.`,
    );
  }
  return { url, version };
}

/** For a url that itself holds a "|", as some of HL7's R4 code systems do. */
export function readingsWithBarInUrl(text: string): Canonical[] {
  const last = [...text.matchAll(/\||%7[Cc]/g)].slice(1).at(-1);
  const whole = parseCanonical(text).version === undefined ? [] : [{ url: text }];
  if (last === undefined) return whole;
  return [
    ...whole,
    { url: text.slice(0, last.index), version: text.slice(last.index + last[0].length) },
  ];
}

/** Takes the id of a contained resource off `URL#id`, `URL|VERSION#id` or `URL#id|VERSION`. */
export function splitFragment(text: string): { container: string; fragment: string } | undefined {
  const match = /#([A-Za-z0-9._-]+)(?=$|\||%7[Cc])/.exec(text);
  if (match?.[1] === undefined || match.index === 0) return undefined;
  const container = text.slice(0, match.index) + text.slice(match.index + match[0].length);
  return { container, fragment: match[1] };
}

export const formatCanonical = (url: string, version?: string | null): string =>
  version ? `${url}|${version}` : url;

/** Such as `http://hl7.org/fhir/us/`. A scheme alone would cover too much. */
export const isUrlPrefix = (text: string): boolean =>
  text.length <= 2048 &&
  /^[A-Za-z][\w+.-]*:\/*[^\s/]\S*$/.test(text) &&
  !/[\p{Cc}\p{Cs}]/u.test(text);

/** The one value that several parameters may give. */
export function agreed(what: string, ...values: (string | undefined)[]): string | undefined {
  const [first, second] = new Set(values.filter((it) => it !== undefined));
  if (first === undefined || second === undefined) return first;
  throw new BadParameter(`The ${what} is given both as ${quoted(first)} and as ${quoted(second)}.`);
}

/** A canonical with the versions that are given beside it. All of them must agree. */
export function withVersion(canonical: string, ...versions: (string | undefined)[]): string {
  const { url, version } = parseCanonical(canonical);
  return formatCanonical(url, agreed('version', version, ...versions));
}
