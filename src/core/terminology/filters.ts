import { quoted } from '../../fhir/finding.js';
import { asString, objectsIn, stringsIn, type JsonObject } from '../../fhir/json.js';
import { linearRegex } from '../../fhir/linear-regex.js';
import { reachedFrom, type CodeSystem, type Concept } from './code-system.js';

export interface ConceptFilter {
  passes(concept: Concept): boolean;
  /** All that can pass, where that is quicker to list than the whole code system. */
  candidates?: (() => Iterable<Concept>) | undefined;
}

/** Why a filter cannot be applied. It is `invalid` if it would be wrong on any server. */
export interface FilterFault {
  code: 'invalid' | 'not-supported';
  fault: string;
}

export interface FilterContext {
  system: CodeSystem;
  /** They add properties to the system's concepts. */
  supplements: readonly CodeSystem[];
  spend: (steps: number) => void;
}

type ValueReader = (concept: Concept) => string[];

export const HIERARCHY_OPERATORS = new Set([
  'is-a',
  'descendent-of',
  'is-not-a',
  'generalizes',
  'child-of',
  'descendent-leaf',
]);

/** The codes that a concept lacks in a fragment may be the very ones that decide these. */
const NEEDS_WHOLE_HIERARCHY = new Set(['is-not-a', 'descendent-leaf']);

/** One code is tested by walking up from it. Many are tested against all that is below the root. */
const WALKS_BEFORE_LISTING = 8;

const codesOf = (concepts: Concept[] = []): string[] => concepts.map(({ code }) => code);

function builtInReader(system: CodeSystem, property: string): ValueReader | undefined {
  switch (system.meaningOf(property)) {
    case 'parent':
      return ({ parents }) => codesOf(parents);
    case 'child':
      return ({ children }) => codesOf(children);
    case 'inactive':
      return (concept) => (system.isInactive(concept) ? ['true'] : []);
    case 'notSelectable':
      return (concept) => (system.isAbstract(concept) ? ['true'] : []);
  }
  if (system.hasProperty(property)) return undefined;
  if (property === 'concept' || property === 'code') return ({ code }) => [code];
  if (property === 'status') return (concept) => system.valuesOf(concept, 'status');
  if (property === 'designation') {
    return ({ element }) => stringsIn(objectsIn(element.designation).map(({ value }) => value));
  }
  const isText = property === 'display' || property === 'definition';
  return isText ? ({ element }) => stringsIn(element[property]) : undefined;
}

function readerOf({ system, supplements }: FilterContext, property: string) {
  const builtIn = builtInReader(system, property);
  const holders = [system, ...supplements].filter((it) => it.hasProperty(property));
  if (builtIn !== undefined || holders.length === 0) return builtIn;
  return ({ code }: Concept) =>
    holders.flatMap((holder) => {
      const own = holder.concepts.get(code);
      return own ? holder.valuesOf(own, property) : [];
    });
}

function hierarchyFilter(op: string, root: Concept, { spend }: FilterContext): ConceptFilter {
  const reached = (start: Concept, way: 'parents' | 'children') => {
    const concepts = reachedFrom(start, way);
    spend(concepts.size);
    return concepts;
  };
  let [walks, known]: [number, Set<Concept>?] = [0];
  const listed = () => (known ??= reached(root, op === 'generalizes' ? 'parents' : 'children'));
  const isA = (concept: Concept) =>
    known || ++walks > WALKS_BEFORE_LISTING
      ? listed().has(concept)
      : reached(concept, 'parents').has(root);
  switch (op) {
    case 'is-a':
      return { passes: isA, candidates: listed };
    case 'is-not-a':
      return { passes: (it) => !isA(it) };
    case 'descendent-of':
      return { passes: (it) => it !== root && isA(it), candidates: listed };
    case 'descendent-leaf':
      return { passes: (it) => it !== root && !it.children && isA(it), candidates: listed };
    case 'generalizes':
      return { passes: (it) => listed().has(it), candidates: listed };
    default:
      return {
        passes: (it) => it.parents?.includes(root) === true,
        candidates: () => root.children ?? [],
      };
  }
}

const ORDERS: Record<string, ((order: number) => boolean) | undefined> = {
  eq: (order) => order === 0,
  ne: (order) => order !== 0,
  lt: (order) => order < 0,
  le: (order) => order <= 0,
  gt: (order) => order > 0,
  ge: (order) => order >= 0,
};

/** Before a number or a date, `=` takes the prefixes of search, as in `lt5`. */
export function splitPrefix(value: string): [prefix: string, operand: string] {
  const prefix = value.slice(0, 2);
  return Object.hasOwn(ORDERS, prefix) ? [prefix, value.slice(2)] : ['eq', value];
}

export const declarationOf = (systems: readonly CodeSystem[], property: string) =>
  systems
    .flatMap(({ resource }) => objectsIn(resource.property))
    .find((it) => it.code === property);

function equalityTest(value: string, type: unknown): (text: string) => boolean {
  const [prefix, operand] = splitPrefix(value);
  const holds = ORDERS[prefix] as (order: number) => boolean;
  if (type === 'integer' || type === 'decimal') return (it) => holds(Number(it) - Number(operand));
  if (type !== 'dateTime') return (it) => it === value;
  return (it) => holds(it.startsWith(operand) ? 0 : Date.parse(it) - Date.parse(operand));
}

function valueFilter(
  { property, op, value }: { property: string; op: string; value: string },
  read: ValueReader,
  { system, supplements, spend }: FilterContext,
): ConceptFilter | FilterFault {
  if (op === 'regex') {
    const regex = linearRegex(value);
    if ('fault' in regex) {
      return {
        code: 'not-supported',
        fault: `its regular expression cannot be run: ${regex.fault}`,
      };
    }
    const matches = (text: string) => {
      spend(1 + (text.length * value.length) / 50);
      return regex.matches(text);
    };
    return { passes: (concept) => read(concept).some(matches) };
  }
  if (op === 'exists') {
    if (value !== 'true' && value !== 'false') {
      return { code: 'invalid', fault: `exists takes true or false, not ${quoted(value)}` };
    }
    return { passes: (concept) => read(concept).length > 0 === (value === 'true') };
  }
  if (op !== '=' && op !== 'in' && op !== 'not-in') {
    return { code: 'invalid', fault: `${quoted(op)} is no filter operator` };
  }
  const meaning = system.meaningOf(property);
  if (op === '=' && value === 'false' && (meaning === 'inactive' || meaning === 'notSelectable')) {
    return { passes: (concept) => read(concept).length === 0 };
  }
  const { type } = declarationOf([system, ...supplements], property) ?? {};
  const isCode = type === undefined && ['concept', 'code', 'parent', 'child'].includes(meaning);
  const asWritten = (text: string) => (isCode ? (system.find(text)?.code ?? text) : text);
  const listed = new Set(value.split(',').map((it) => asWritten(it.trim())));
  const isWanted =
    op === '=' ? equalityTest(asWritten(value), type) : (it: string) => listed.has(it);
  return { passes: (concept) => read(concept).some(isWanted) !== (op === 'not-in') };
}

/** Turns a `filter` of a value set into a test of concepts. */
export function compileFilter(
  filter: JsonObject,
  context: FilterContext,
): ConceptFilter | FilterFault {
  const { system } = context;
  const [property, op, value] = [filter.property, filter.op, filter.value].map(asString);
  if (property === undefined || op === undefined || value === undefined) {
    return { code: 'invalid', fault: 'it needs a property, an op and a value' };
  }
  const read = readerOf(context, property);
  if (read === undefined) {
    const isDescribed = objectsIn(system.resource.filter).some(({ code }) => code === property);
    const lack = isDescribed ? 'only describes the filter' : 'has no property';
    return { code: 'not-supported', fault: `the code system ${lack} ${quoted(property)}` };
  }
  if (!HIERARCHY_OPERATORS.has(op)) return valueFilter({ property, op, value }, read, context);

  const root = system.find(value);
  if (!system.isComplete && (root === undefined || NEEDS_WHOLE_HIERARCHY.has(op))) {
    return { code: 'not-supported', fault: 'only a part of the code system is held' };
  }
  if (root === undefined) {
    return { code: 'invalid', fault: `the code system has no code ${quoted(value)}` };
  }
  const ofCodes = hierarchyFilter(op, root, context);
  if (property === 'concept' || property === 'code') return ofCodes;
  const isOutside = op === 'is-not-a';
  const decides = (code: string) => {
    const named = system.find(code);
    return named !== undefined && ofCodes.passes(named) !== isOutside;
  };
  return { passes: (concept) => read(concept).some(decides) !== isOutside };
}
