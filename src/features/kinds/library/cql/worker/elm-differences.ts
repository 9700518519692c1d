// Runs in the compiler's worker. Stored ELM is mostly another compiler's, so its bytes say nothing.
import { quoted } from '../../../../../fhir/finding.js';
import { asString, objectsIn, type JsonObject } from '../../../../../fhir/json.js';
import { describeIdentifier } from '../header.js';
import type { ElmComparison } from '../translation.js';
import { logicOf, quotedSourceOf } from './elm-logic.js';
import { elmTree } from './elm-tree.js';

const SECTIONS = {
  usings: 'the model',
  includes: 'the include',
  codeSystems: 'the code system',
  valueSets: 'the value set',
  codes: 'the code',
  concepts: 'the concept',
  parameters: 'the parameter',
  statements: 'the definition',
};
type Section = keyof typeof SECTIONS;

/** Some writers of XML wrap a list in an element of the same name. */
const unwrapped = (nodes: JsonObject[]): JsonObject[] =>
  nodes.flatMap((node) => (node.def ? unwrapped(objectsIn(node.def)) : [node]));

/** By name. A function has one for each overload. */
function definitionsByName(library: JsonObject, section: Section): Map<string, JsonObject[]> {
  const byName = new Map<string, JsonObject[]>();
  for (const definition of unwrapped(objectsIn(library[section]))) {
    const name = asString(definition.localIdentifier ?? definition.name);
    if (name !== undefined) byName.set(name, [...(byName.get(name) ?? []), definition]);
  }
  return byName;
}

function meaningOf(section: Section, definition: JsonObject): string {
  const { id, path, version } = definition;
  if (section === 'usings') return asString(version) ?? '';
  if (section === 'includes')
    return JSON.stringify([asString(path)?.replace(/^.*\//, ''), version]);
  return JSON.stringify([id, version]) + logicOf(definition);
}

function differenceOf(
  section: Section,
  stored: JsonObject[],
  fresh: JsonObject[],
  hasContexts: boolean,
): string | undefined {
  const agreeIn = (read: (definition: JsonObject) => string | undefined) =>
    JSON.stringify(stored.map(read).sort()) === JSON.stringify(fresh.map(read).sort());
  if (section === 'usings' && [...stored, ...fresh].some(({ version }) => version === undefined))
    return undefined;
  // Where CQL states no context, the default has changed over time.
  if (
    hasContexts &&
    !agreeIn(({ type, context }) => (type === 'FunctionDef' ? '' : asString(context)))
  )
    return 'has another context';
  const isQuoted = [...stored, ...fresh].every((it) => quotedSourceOf(it) !== undefined);
  if (isQuoted) return agreeIn(quotedSourceOf) ? undefined : 'differs';
  if (agreeIn((definition) => meaningOf(section, definition))) return undefined;
  return section === 'statements' ? 'differs, or another compiler wrote it otherwise' : 'differs';
}

function identityOf(library: JsonObject): string {
  const [{ id, version } = {}] = objectsIn(library.identifier);
  return describeIdentifier({
    name: asString(id) ?? 'a library with no name',
    version: asString(version),
  });
}

export function elmDifferences({ syntax, stored, fresh }: ElmComparison): string[] {
  const [old, current] = [elmTree(stored, syntax), elmTree(fresh, syntax)];
  const differences =
    identityOf(old) === identityOf(current)
      ? []
      : [`it is of ${identityOf(old)}, not of ${identityOf(current)}`];
  for (const section of Object.keys(SECTIONS) as Section[]) {
    const [before, now] = [definitionsByName(old, section), definitionsByName(current, section)];
    for (const name of new Set([...now.keys(), ...before.keys()])) {
      const [was, is] = [before.get(name), now.get(name)];
      const what = `${SECTIONS[section]} ${quoted(name)}`;
      // Compilers add the models that a model builds on, but not all of them the same.
      if (
        section === 'usings' &&
        (name === 'System' || (!(was && is) && (was ?? is)?.[0]?.locator === undefined))
      )
        continue;
      if (was === undefined) differences.push(`it lacks ${what}`);
      else if (is === undefined) differences.push(`it has ${what}, which the CQL has not`);
      else {
        const difference = differenceOf(section, was, is, current.contexts !== undefined);
        if (difference !== undefined) differences.push(`${what} ${difference}`);
      }
    }
  }
  return differences;
}
