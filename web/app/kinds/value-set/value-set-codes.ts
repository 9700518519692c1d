import { groupedBy } from '../../../../src/fhir/grouping';
import { asObject, asString, objectsIn, type JsonObject } from '../../../../src/fhir/json';
import { textIn, type Code, type CodeGroup } from '../../codes/code-groups';

const keyOf = ({ system, version }: JsonObject) => `${textIn(system)}|${textIn(version)}`;

function codeOf({ code, display, inactive, abstract, designation }: JsonObject): Code {
  const marks = [inactive === true && 'inactive', abstract === true && 'not-selectable'];
  return {
    code: textIn(code),
    display: textIn(display ?? objectsIn(designation)[0]?.value),
    marks: marks.filter((mark) => mark !== false),
    depth: 0,
  };
}

function grouped(holders: JsonObject[], codesIn: (holder: JsonObject) => Code[]): CodeGroup[] {
  return [...groupedBy(holders, keyOf).values()]
    .map((all) => ({
      system: asString(all[0]?.system),
      version: asString(all[0]?.version),
      codes: all.flatMap(codesIn),
    }))
    .filter(({ codes }) => codes.length > 0);
}

/** The codes that `compose` names one by one. Those that it excludes come last. */
export function listedCodesOf({ compose }: JsonObject): CodeGroup[] {
  const listed = (rules: unknown) =>
    grouped(objectsIn(rules), ({ concept }) => objectsIn(concept).map(codeOf));
  const { include, exclude } = asObject(compose) ?? {};
  return [...listed(include), ...listed(exclude).map((group) => ({ ...group, isExcluded: true }))];
}

export function expandedCodesOf({ expansion }: JsonObject): CodeGroup[] {
  const codes = new Map<JsonObject, Code>();
  function collect(holder: JsonObject, parent?: Code): void {
    for (const entry of objectsIn(holder.contains)) {
      const code = { ...codeOf(entry), parent, depth: parent ? parent.depth + 1 : 0 };
      // An entry without a code is only a heading for those inside it.
      if (entry.code === undefined) code.depth--;
      else codes.set(entry, code);
      if (entry.contains !== undefined) collect(entry, code);
    }
  }
  collect(asObject(expansion) ?? {});
  return grouped([...codes.keys()], (entry) => [codes.get(entry) ?? codeOf(entry)]);
}

const FILTERS = new Map(
  Object.entries({
    '=': 'is',
    'is-a': 'is, or is a kind of,',
    'descendent-of': 'is a kind of',
    'descendent-leaf': 'is a most specific kind of',
    'child-of': 'is directly below',
    'is-not-a': 'is not, and is no kind of,',
    generalizes: 'is, or is more general than,',
    regex: 'matches the pattern',
    in: 'is one of',
    'not-in': 'is none of',
  }),
);

/** What follows "where", and the value to show as it is written. */
export function filterInWords({ property, op, value }: JsonObject): {
  words: string;
  value?: string;
} {
  const name = textIn(property);
  if (op === 'exists') return { words: `${name} is ${value === 'false' ? 'absent' : 'present'}` };
  return { words: `${name} ${FILTERS.get(textIn(op)) ?? textIn(op)}`, value: textIn(value) };
}

/** Whether a list of codes cannot say all that an `include` or an `exclude` means. */
export const isRule = ({ concept, filter, valueSet }: JsonObject): boolean =>
  concept === undefined || filter !== undefined || valueSet !== undefined;
