import { randomUUID } from 'node:crypto';
import { parts } from '../../api/shapes/parameters-resource.js';
import {
  isInactive,
  isUnknown,
  type CodeSet,
  type Member,
} from '../../core/terminology/code-set.js';
import type { Expander } from '../../core/terminology/expander.js';
import { canonicalOf } from '../../core/terminology/lookup.js';
import { Refusal } from '../../fhir/errors.js';
import { counted, quoted } from '../../fhir/finding.js';
import { listOrNothing, type JsonObject, type Resource } from '../../fhir/json.js';
import { EntryWriter, type EntryOptions } from './expansion-entries.js';
import { TooCostly, type HeldTerminology } from './held-terminology.js';

const UNCLOSED = 'http://hl7.org/fhir/StructureDefinition/valueset-unclosed';
const UNKNOWN_CODES_NAMED = 10;
/** What says which value set this is. */
const IDENTITY = ['id', 'language', 'url', 'version', 'name', 'title', 'status', 'experimental'];

export interface ExpansionOptions extends EntryOptions {
  /** Words that must all be in the code or in one of its terms. */
  filter?: string | undefined;
  offset?: number | undefined;
  count?: number | undefined;
  activeOnly?: boolean | undefined;
  excludeNotForUI?: boolean | undefined;
  excludePostCoordinated?: boolean | undefined;
  includeDefinition?: boolean | undefined;
  /** As `url` or `url|version`. */
  excludedSystems: readonly string[];
  /** The most codes in one answer. */
  limit: number;
  /** The request's parameters, to be repeated in the answer. */
  echoed: JsonObject[];
}

/** A part of a code system gives a part of the codes. Any other gap would give a wrong list. */
function refuseGaps(set: CodeSet, held: HeldTerminology, excluded: readonly string[]): void {
  const gaps = [...set.open]
    .filter(([system, { code }]) => code !== 'incomplete' && !excluded.includes(system))
    .map(([, gap]) => gap);
  if (gaps.length === 0) return;
  throw new Refusal(
    'invalid',
    gaps.map((gap) => ({
      severity: 'error',
      code: gap.code,
      path: gap.path,
      message: `The value set cannot be expanded. ${held.describe(gap)}`,
    })),
  );
}

const isExpression = ({ system, code }: Member): boolean =>
  system === 'http://snomed.info/sct' && /[:+]/.test(code);

function selectorFor(options: ExpansionOptions, writer: EntryWriter): (member: Member) => boolean {
  const { activeOnly, excludeNotForUI, excludedSystems, filter = '' } = options;
  const words = [...new Set(filter.toLowerCase().split(/\s+/))].filter(Boolean);
  const hasWords = (text: string) => {
    const lower = text.toLowerCase();
    return words.every((word) => lower.includes(word));
  };
  const isExcluded = (member: Member) =>
    excludedSystems.some((it) => it === member.system || it === writer.systemOf(member));
  return (member) =>
    !isUnknown(member) &&
    !isExcluded(member) &&
    !(activeOnly && isInactive(member)) &&
    !(excludeNotForUI && writer.isAbstract(member)) &&
    !(options.excludePostCoordinated && isExpression(member)) &&
    (words.length === 0 ||
      hasWords(member.code) ||
      writer.termsOf(member).some(({ value }) => hasWords(value)));
}

function warningsOf(set: CodeSet, { unchecked }: Expander, held: HeldTerminology): string[] {
  const unknown = [...set.members()].filter(isUnknown).map(({ code }) => quoted(code));
  return [
    ...new Set([...set.open.values()].map(({ message }) => message)),
    ...[...unchecked].map(
      (system) =>
        `The code system ${held.asPinned(system)} is not held, so its codes are listed as the value set writes them.`,
    ),
    ...(unknown.length === 0
      ? []
      : [
          `Left out, as no code of its system: ${unknown.slice(0, UNKNOWN_CODES_NAMED).join(', ')} (${counted(unknown.length, 'code')} in all).`,
        ]),
  ];
}

function sourcesOf({ used }: Expander, held: HeldTerminology): JsonObject[] {
  const nameOf = ({ resourceType, content }: JsonObject) => {
    if (resourceType === 'ValueSet') return 'used-valueset';
    return content === 'fragment' ? 'used-fragment' : 'used-codesystem';
  };
  return [
    ...[...used].flatMap((it) => parts(nameOf(it), 'Uri', canonicalOf(it))),
    ...parts('used-supplement', 'Uri', ...held.supplements.map((it) => canonicalOf(it.resource))),
  ];
}

/** The value set with a flat list of its codes, or with one page of that list. */
export async function expansionOf(
  valueSet: JsonObject,
  held: HeldTerminology,
  options: ExpansionOptions,
): Promise<Resource> {
  // Looking for no code finds all that the value set needs, at no cost.
  await held.settled(() => held.expander({ onlyCodes: [] }).codesOf(valueSet));
  const expander = held.expander();
  const set = expander.codesOf(valueSet);
  refuseGaps(set, held, options.excludedSystems);

  const writer = new EntryWriter(held, options);
  const members = [...set.members()].filter(selectorFor(options, writer));
  const { offset = 0, count, limit } = options;
  const page = members.slice(offset, count === undefined ? undefined : offset + count);
  if (page.length > limit) {
    throw new TooCostly(
      `The expansion has ${members.length} codes, and one answer may hold ${limit} (the server's --max-expansion-codes setting). Ask for pages with count and offset, or give a filter.`,
    );
  }
  const contains = page.map((member) => writer.entryOf(member));
  const isOpen = [...set.open.values()].some(({ code }) => code === 'incomplete');
  const expansion = {
    extension: isOpen ? [{ url: UNCLOSED, valueBoolean: true }] : undefined,
    identifier: `urn:uuid:${randomUUID()}`,
    timestamp: new Date().toISOString(),
    total: members.length,
    offset: (options.offset ?? count) === undefined ? undefined : offset,
    parameter: listOrNothing([
      ...options.echoed,
      ...sourcesOf(expander, held),
      ...parts('warning', 'String', ...warningsOf(set, expander, held)),
    ]),
    property: writer.declarations,
    contains: listOrNothing(contains),
  };
  const identity = Object.fromEntries(IDENTITY.map((name) => [name, valueSet[name]]));
  const definition = options.includeDefinition ? { ...valueSet, meta: undefined } : identity;
  return {
    resourceType: 'ValueSet',
    ...definition,
    status: valueSet.status ?? 'unknown',
    expansion,
  };
}
