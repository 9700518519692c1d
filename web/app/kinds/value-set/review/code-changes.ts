import { groupedBy } from '../../../../../src/fhir/grouping';
import {
  asObject,
  asString,
  objectsIn,
  stringifySorted,
  type JsonObject,
} from '../../../../../src/fhir/json';
import { textIn } from '../../../codes/code-groups';
import { isRule } from '../value-set-codes';

type Kind = 'added' | 'removed' | 'changed';
type List = 'definition' | 'exclusions' | 'expansion';

export interface CodeChange {
  /** What it does to the value set: a code that is newly excluded is removed. */
  kind: Kind;
  system: string;
  code: string;
  display: string;
  remark?: string | undefined;
}

/** An include or an exclude that picks codes otherwise than by listing them. */
export interface RuleChange {
  kind: Exclude<Kind, 'changed'>;
  isExclusion: boolean;
  rule: JsonObject;
}

export interface ValueSetChanges {
  codes: CodeChange[];
  rules: RuleChange[];
  /** The code systems whose codes are taken from other versions than before. */
  versions: { system: string; before: string[]; after: string[] }[];
  unchanged: number;
}

const OPPOSITE = { added: 'removed', removed: 'added', changed: 'changed' } as const;
const ORDER: Kind[] = ['removed', 'added', 'changed'];

const keyOf = ({ system, code }: { system?: unknown; code?: unknown }): string =>
  JSON.stringify([system ?? '', code]);
const rulesIn = ({ compose }: JsonObject, name: string) => objectsIn(asObject(compose)?.[name]);

const expanded = (parent: JsonObject | undefined): JsonObject[] =>
  objectsIn(parent?.contains).flatMap((it) => [{ ...it, contains: undefined }, ...expanded(it)]);

function listsOf(valueSet: JsonObject): Record<List, JsonObject[]> {
  const listedIn = (name: string) =>
    rulesIn(valueSet, name).flatMap(({ system, version, concept }) =>
      objectsIn(concept).map((it) => ({ ...it, system, version })),
    );
  return {
    definition: listedIn('include'),
    exclusions: listedIn('exclude'),
    expansion: expanded(asObject(valueSet.expansion)).filter(({ code }) => code !== undefined),
  };
}

/** What differs in a code that both sides have. Its system's version is told once, for all codes. */
function editOf(before: JsonObject, after: JsonObject): string | undefined {
  const differs = (name: string) =>
    stringifySorted(before[name] ?? null) !== stringifySorted(after[name] ?? null);
  const names = Object.keys({ ...before, ...after }).filter(
    (it) => it !== 'version' && differs(it),
  );
  const wordsOf = (name: string) => {
    if (name === 'display') return before.display ? `was "${textIn(before.display)}"` : 'now named';
    if (name === 'inactive') return after.inactive ? 'now inactive' : 'no longer inactive';
    return `its ${name} differs`;
  };
  return names.map(wordsOf).join(', ') || undefined;
}

function changesOfList(before: JsonObject[], after: JsonObject[]): CodeChange[] {
  const [from, to] = [before, after].map((list) => new Map(list.map((it) => [keyOf(it), it])));
  const change = (kind: Kind, it: JsonObject, remark?: string): CodeChange => ({
    ...{ kind, remark, system: textIn(it.system), code: textIn(it.code) },
    display: textIn(it.display),
  });
  return [
    ...[...(from ?? [])].flatMap(([key, it]) => (to?.has(key) ? [] : change('removed', it))),
    ...[...(to ?? [])].flatMap(([key, it]) => {
      const old = from?.get(key);
      const edit = old && editOf(old, it);
      return old === undefined ? change('added', it) : edit ? change('changed', it, edit) : [];
    }),
  ];
}

/** An include with no concept and no filter takes a whole system, so losing the last code is a new rule. */
function ruleChangesOf(before: JsonObject, after: JsonObject, name: string): RuleChange[] {
  const [from = [], to = []] = [before, after].map((it) => rulesIn(it, name).filter(isRule));
  // A change of the codes that it lists is told as codes.
  const essenceOf = (rule: JsonObject) => stringifySorted({ ...rule, concept: 'concept' in rule });
  const only = (kind: RuleChange['kind'], rules: JsonObject[], others: JsonObject[]) => {
    const known = new Set(others.map(essenceOf));
    return rules
      .filter((rule) => !known.has(essenceOf(rule)))
      .map((rule) => ({ kind, isExclusion: name === 'exclude', rule }));
  };
  return [...only('removed', from, to), ...only('added', to, from)];
}

function versionChangesOf(before: JsonObject[], after: JsonObject[]): ValueSetChanges['versions'] {
  const versionsIn = (codes: JsonObject[] = []) =>
    [...new Set(codes.flatMap(({ version }) => asString(version) ?? []))].sort();
  const earlier = groupedBy(before, ({ system }) => textIn(system));
  return [...groupedBy(after, ({ system }) => textIn(system))]
    .filter(([system]) => earlier.has(system))
    .map(([system, codes]) => ({
      system,
      before: versionsIn(earlier.get(system)),
      after: versionsIn(codes),
    }))
    .filter((it) => it.before.join() !== it.after.join());
}

/**
 * The definition and the expansion are compared each by itself, and a code that changes in both is
 * told once. Comparing their union would hide a code that has left only one of them.
 */
export function valueSetChanges(before: JsonObject, after: JsonObject): ValueSetChanges {
  const [from, to] = [listsOf(before), listsOf(after)];
  const inList = (list: List) =>
    changesOfList(from[list], to[list]).map((change) => ({ list, change }));
  const ofExclusions = inList('exclusions').map(({ list, change }) => ({
    list,
    change: { ...change, kind: OPPOSITE[change.kind] },
  }));
  const isUsed = (list: List) => from[list].length + to[list].length > 0;
  const hasBoth = isUsed('definition') && isUsed('expansion');
  const placeOf = (lists: List[], kind: Kind) => {
    if (lists.includes('exclusions'))
      return { removed: 'now excluded', added: 'no longer excluded', changed: 'excluded' }[kind];
    return hasBoth && lists.length === 1 ? `only in the ${lists.join()}` : undefined;
  };
  const alike = groupedBy(
    [...inList('definition'), ...ofExclusions, ...inList('expansion')],
    ({ change }) => `${change.kind} ${keyOf(change)}`,
  );
  const codes = [...alike.values()].flatMap((all) => {
    const { change } = all.find((it) => it.change.display) ?? all[0] ?? {};
    if (change === undefined) return [];
    const place = placeOf(
      all.map(({ list }) => list),
      change.kind,
    );
    return { ...change, remark: [change.remark, place].filter(Boolean).join('; ') || undefined };
  });
  const touched = new Set([...codes, ...to.exclusions].map(keyOf));
  const present = new Set([...to.definition, ...to.expansion].map(keyOf));
  return {
    codes: codes.sort((a, b) => ORDER.indexOf(a.kind) - ORDER.indexOf(b.kind)),
    rules: ['include', 'exclude'].flatMap((name) => ruleChangesOf(before, after, name)),
    versions: versionChangesOf(Object.values(from).flat(), Object.values(to).flat()),
    unchanged: [...present].filter((key) => !touched.has(key)).length,
  };
}
