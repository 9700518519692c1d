import { asObject, asString, objectsIn, type JsonObject } from '../../../fhir/json.js';
import { shortened } from '../finding-collector.js';
import { withPlainNumbers } from '../plain-json.js';
import { applyElements, Constraint } from './constraint-tree.js';

const MAX_ANCESTORS = 24;

export interface Definition {
  structureDefinition: JsonObject;
  userSupplied: boolean;
}

/** A StructureDefinition together with its ancestors. */
export interface Profile {
  /** As messages call it. */
  name: string;
  type: string;
  root: Constraint;
  /** Where an extension may be used. */
  contexts: { type: string; expression: string }[];
  /** Why some of its rules are unknown. */
  gap?: string;
}

const elementsOf = (view: unknown): JsonObject[] => objectsIn(asObject(view)?.element);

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
  for (const { structureDefinition, userSupplied } of lineage) {
    const snapshot = elementsOf(structureDefinition.snapshot);
    const elements = snapshot.length > 0 ? snapshot : elementsOf(structureDefinition.differential);
    spend(elements.length * 10);
    applyElements(root, elements.map(withPlainNumbers), userSupplied);
  }
  const { url, type, context } = definition.structureDefinition;
  return {
    name: shortened(asString(url) ?? 'the profile'),
    type: shortened(asString(type) ?? 'no type'),
    root,
    contexts: objectsIn(context).map((it) => ({
      type: asString(it.type) ?? '',
      expression: asString(it.expression) ?? '',
    })),
    gap,
  };
}
