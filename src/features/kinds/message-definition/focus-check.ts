import { isError, quoted, type Finding, type Severity } from '../../../fhir/finding.js';
import { asString, objectsIn, type Resource, type JsonObject } from '../../../fhir/json.js';
import { pairUp } from '../../../fhir/pairing.js';
import { describeRange, focusRulesOf, listsWholeBundle, type FocusRule } from './focus-rules.js';
import { pathOf, type Entry, type Message } from './message.js';

const FOCUS = 'MessageHeader.focus';

/** Checks these entries against a profile in their Bundle; with none given, the Bundle itself. */
export type ProfileCheck = (profile: string, entries?: readonly Entry[]) => Promise<Finding[]>;

const error = (rule: string, path: string, message: string, code = 'business-rule'): Finding => ({
  severity: 'error',
  code,
  rule,
  path,
  message,
});

export interface Focus {
  /** Those that the header points to. */
  entries: Entry[];
  /** The types of what it may point to outside the Bundle, where the references tell. */
  outside?: (string | undefined)[];
}

const typeIn = ({ type, reference }: JsonObject): string | undefined =>
  asString(type) ??
  /(?:^|\/)([A-Z][A-Za-z]+)\/[^/]+(\/_history\/[^/]+)?$/.exec(asString(reference) ?? '')?.[1];

/** With findings on the pointers that lead to no entry, which have the severity `ifOutside`. */
export function focusOf(
  message: Message,
  header: Entry,
  ifOutside: Severity = 'error',
): Focus & { findings: Finding[] } {
  const found = {
    entries: [] as Entry[],
    outside: [] as (string | undefined)[],
    findings: [] as Finding[],
  };
  for (const [index, focus] of objectsIn(header.resource.focus).entries()) {
    const reference = asString(focus.reference);
    const entry = reference === undefined ? undefined : message.resolve(reference, header);
    if (entry) {
      found.entries.push(entry);
      continue;
    }
    const fault =
      reference === undefined
        ? 'This focus has no reference.'
        : `The reference ${quoted(reference)} leads to no entry of the Bundle.`;
    const isAllowed = ifOutside !== 'error' && (reference ?? focus.identifier) !== undefined;
    if (isAllowed) found.outside.push(typeIn(focus));
    found.findings.push({
      ...error(
        'message-reference',
        `${FOCUS}[${index}]`,
        `${fault} A message carries its focus with it.`,
        'not-found',
      ),
      severity: isAllowed ? ifOutside : 'error',
    });
  }
  return found;
}

function countFindings(rules: readonly FocusRule[], count: number, path: string): Finding[] {
  const [min, max] = [
    rules.reduce((sum, rule) => sum + rule.min, 0),
    rules.reduce((sum, rule) => sum + rule.max, 0),
  ];
  if (count >= min && count <= max) return [];
  const message = `The definition asks for ${describeRange(min, max)} ${rules[0]?.type ?? ''} in the ${path === FOCUS ? 'focus' : 'Bundle'}, but the message has ${count}.`;
  return [error('message-focus-count', path, message, count < min ? 'required' : 'business-rule')];
}

/** Where one type is listed with several profiles, each resource has to fill a place of its own. */
async function checkType(
  rules: readonly FocusRule[],
  entries: readonly Entry[],
  path: string,
  check: ProfileCheck,
): Promise<Finding[]> {
  const findings = countFindings(rules, entries.length, path);
  const byProfile = new Map<string | undefined, Finding[]>([[undefined, []]]);
  for (const { profile } of rules) {
    if (profile !== undefined && !byProfile.has(profile) && entries.length > 0)
      byProfile.set(profile, await check(profile, entries));
  }
  const placesOf = entries.map((entry) => {
    const results = rules.map(({ profile }) =>
      (byProfile.get(profile) ?? []).filter((it) => it.path?.startsWith(pathOf(entry))),
    );
    const errors = results.map((result) => result.filter(isError).length);
    findings.push(...(results[errors.indexOf(Math.min(...errors))] ?? []));
    return [...rules.keys()].filter((index) => errors[index] === 0);
  });
  findings.push(
    ...[...byProfile.values()].flat().filter((it) => !it.path?.startsWith('Bundle.entry[')),
  );
  if (findings.some(isError)) return findings;

  const filled = pairUp(placesOf, (index) => rules[index]?.min ?? 0);
  for (const [index, { type, profile, min }] of rules.entries()) {
    const count = filled.get(index)?.length ?? 0;
    if (count < min)
      findings.push(
        error(
          'message-focus-count',
          path,
          `The definition asks for at least ${min} ${type} of the profile ${profile ?? type}, but ${count} can be counted as that.`,
          'required',
        ),
      );
  }
  const placed = new Set([...pairUp(placesOf, (index) => rules[index]?.max ?? 0).values()].flat());
  for (const entry of entries.filter((_, index) => !placed.has(index)))
    findings.push(
      error(
        'message-focus-count',
        path,
        `${pathOf(entry)} is one ${entry.resource.resourceType} more than the definition allows of its profile.`,
      ),
    );
  return findings;
}

/** Holds the types, counts and profiles of a message to the `focus` of its definition. */
export async function checkFocus(
  message: Message,
  { entries: focused, outside = [] }: Focus,
  definition: Resource,
  check: ProfileCheck,
): Promise<Finding[]> {
  let rules = focusRulesOf(definition);
  if (rules.length === 0) return [];
  const findings: Finding[] = [];
  const typeOf = ({ resource }: Entry) => resource.resourceType;
  const isWhole = listsWholeBundle(rules, focused.map(typeOf));
  if (isWhole) {
    const assumed =
      "The definition's focus lists the Bundle or its MessageHeader, so it was assumed to list every resource in the Bundle, not those in MessageHeader.focus.";
    findings.push({
      severity: 'information',
      code: 'informational',
      rule: 'message-focus-assumed',
      message: assumed,
    });
    const own = rules.find(({ type }) => type === 'Bundle');
    rules = rules.filter((rule) => rule !== own);
    if (own !== undefined && own.max > 1)
      rules.push({ ...own, profile: undefined, min: Math.max(0, own.min - 1), max: own.max - 1 });
    if (own?.profile !== undefined) findings.push(...(await check(own.profile)));
  }

  const [counted, path] = isWhole ? [message.entries, 'Bundle.entry'] : [focused, FOCUS];
  const types = new Set(rules.map(({ type }) => type));
  for (const type of types) {
    // What is outside the Bundle cannot be checked, so it is taken to fill a place.
    const unseen = outside.filter((it) => (it ?? type) === type).length;
    findings.push(
      ...(await checkType(
        rules
          .filter((rule) => rule.type === type)
          .map((rule) => ({ ...rule, min: Math.max(0, rule.min - unseen) })),
        counted.filter((entry) => typeOf(entry) === type),
        path,
        check,
      )),
    );
  }
  for (const entry of counted.filter(
    (it) => !types.has(typeOf(it)) && !(isWhole && it === message.header),
  )) {
    const unlisted = `The ${typeOf(entry)} at entry[${entry.index}] is of no type that the definition's focus lists: ${[...types].join(', ')}.`;
    findings.push(
      focused.includes(entry)
        ? error('message-focus-type', FOCUS, unlisted)
        : { ...error('message-focus-type', pathOf(entry), unlisted), severity: 'warning' },
    );
  }
  return findings;
}
