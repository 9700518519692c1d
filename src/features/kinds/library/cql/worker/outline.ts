import {
  asObject,
  asString,
  objectsIn,
  type Json,
  type JsonObject,
} from '../../../../../fhir/json.js';
import { formatCanonical } from '../../../../../versioning/canonical.js';
import type { Terminology } from '../translation.js';

const SECTIONS = ['includes', 'codeSystems', 'valueSets', 'codes', 'concepts'] as const;

/** Of a library's ELM, what is needed to follow its definitions to the data that they retrieve. */
export type Outline = Record<(typeof SECTIONS)[number], Map<unknown, JsonObject>> & {
  /** The retrieves and references in each definition. Overloads of a function share an entry. */
  uses: Map<unknown, JsonObject[]>;
};

export const definitionsIn = (library: JsonObject, section: string): JsonObject[] =>
  objectsIn(asObject(library[section])?.def);

export const canonicalOf = ({ id, version }: JsonObject): string =>
  formatCanonical(asString(id) ?? '', asString(version));

const USES = /^(Retrieve|(Expression|Function|Parameter|ValueSet|CodeSystem|Code|Concept)Ref)$/;

/** ELM leaves a node's type out where its place allows only one. */
const IMPLIED_TYPES = new Map([
  ['valueset', 'ValueSetRef'],
  ['codesystem', 'CodeSystemRef'],
  ['system', 'CodeSystemRef'],
]);

function collectUses(value: Json | undefined, uses: JsonObject[], implied?: string): void {
  for (const node of objectsIn(value)) {
    const type = asString(node.type) ?? implied ?? '';
    if (USES.test(type)) uses.push(node.type === type ? node : { ...node, type });
    for (const [key, child] of Object.entries(node))
      if (key !== 'annotation' && typeof child === 'object')
        collectUses(child, uses, IMPLIED_TYPES.get(key));
  }
}

export function outlineOf(library: JsonObject): Outline {
  const uses = new Map<unknown, JsonObject[]>();
  for (const definition of definitionsIn(library, 'statements')) {
    const found = uses.get(definition.name) ?? [];
    collectUses(definition.expression, found);
    uses.set(definition.name, found);
  }
  const byName = (section: string) =>
    new Map(definitionsIn(library, section).map((it) => [it.localIdentifier ?? it.name, it]));
  return {
    ...Object.fromEntries(SECTIONS.map((section) => [section, byName(section)])),
    uses,
  } as Outline;
}

export function terminologyOf(library: JsonObject): Terminology[] {
  const listed = (section: string, kind: Terminology['kind']) =>
    definitionsIn(library, section).map((it) => ({
      kind,
      name: asString(it.name) ?? '',
      canonical: canonicalOf(it),
    }));
  return [...listed('codeSystems', 'codesystem'), ...listed('valueSets', 'valueset')];
}
