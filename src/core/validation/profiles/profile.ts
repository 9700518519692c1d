import { asObject, asString, objectsIn, stringsIn, type JsonObject } from '../../../fhir/json.js';
import { shortened } from '../finding-collector.js';
import { withPlainNumbers } from '../plain-json.js';
import { applyElements, Constraint, type Definition } from './constraint-tree.js';
import { extensionValues } from './extension-values.js';

export const MAX_ANCESTORS = 24;

export type { Definition };

/** A StructureDefinition together with its ancestors. */
export interface Profile {
  /** As messages call it. */
  name: string;
  type: string;
  root: Constraint;
  /** The StructureDefinition itself, without its ancestors. */
  definition: Definition;
  /** Other profiles that an instance must conform to. */
  imposes: string[];
  /** Why some of its rules are unknown. */
  gap?: string;
}

export const elementsOf = (view: unknown): JsonObject[] => objectsIn(asObject(view)?.element);

/** The definition and those that it is based on, oldest first, as far as the nearest snapshot. */
function lineageOf(definition: Definition, find: (canonical: string) => Definition | undefined) {
  const lineage = [definition];
  const seen = new Set<string>();
  for (let current = definition; ;) {
    const { snapshot, baseDefinition: base } = current.structureDefinition;
    if (elementsOf(snapshot).length > 0 || typeof base !== 'string') return { lineage };
    if (seen.has(base)) return { lineage, gap: 'its chain of baseDefinition is a circle' };
    if (seen.add(base).size > MAX_ANCESTORS) {
      return { lineage, gap: `it has more than ${MAX_ANCESTORS} ancestors` };
    }
    const parent = find(base);
    if (parent === undefined) return { lineage, gap: `its base ${shortened(base)} was not found` };
    lineage.unshift((current = parent));
  }
}

export function buildProfile(
  definition: Definition,
  find: (canonical: string) => Definition | undefined,
  spend: (steps: number) => void = () => undefined,
): Profile {
  const { lineage, gap } = lineageOf(definition, find);
  const root = new Constraint();
  for (const ancestor of lineage) {
    const { structureDefinition } = ancestor;
    const snapshot = elementsOf(structureDefinition.snapshot);
    const elements = snapshot.length > 0 ? snapshot : elementsOf(structureDefinition.differential);
    spend(elements.length * 10);
    applyElements(root, elements.map(withPlainNumbers), ancestor);
  }
  const { url, type } = definition.structureDefinition;
  return {
    name: shortened(asString(url) ?? 'the profile'),
    type: shortened(asString(type) ?? 'no type'),
    root,
    definition,
    imposes: lineage.flatMap(({ structureDefinition }) =>
      stringsIn(extensionValues(structureDefinition, 'structuredefinition-imposeProfile')),
    ),
    gap,
  };
}
