import type { CodeSystem, Concept } from '../../core/terminology/code-system.js';
import { asString, objectsIn, valueEntryOf, type Json } from '../../fhir/json.js';

export interface ConceptProperty {
  code: string;
  /** Such as `valueCode`. */
  valueName: string;
  value: Json;
  description?: string | undefined;
}

/** These are answered from the hierarchy and the status, however the code system writes them. */
const DERIVED = new Set(['parent', 'child', 'inactive']);

/** All that a code system and its supplements say of a concept, beside its terms. */
export function propertiesOf(
  system: CodeSystem,
  concept: Concept,
  supplements: readonly CodeSystem[],
): ConceptProperty[] {
  const related = (code: string, concepts: Concept[] = []) =>
    [...new Set(concepts)].map((it) => ({
      code,
      valueName: 'valueCode',
      value: it.code,
      description: asString(it.element.display),
    }));
  const written = [system, ...supplements.filter((it) => it.isSupplementOf(system))]
    .flatMap((holder) => objectsIn(holder.concepts.get(concept.code)?.element.property))
    .flatMap((property) => {
      const [code, [valueName, value] = []] = [asString(property.code), valueEntryOf(property)];
      const isKept = code !== undefined && !DERIVED.has(code) && valueName && value !== undefined;
      return isKept ? { code, valueName, value } : [];
    });
  return [
    ...related('parent', concept.parents),
    ...related('child', concept.children),
    { code: 'inactive', valueName: 'valueBoolean', value: system.isInactive(concept) },
    ...written,
  ];
}

export const isAskedFor = (asked: readonly string[], code: string): boolean =>
  asked.includes('*') || asked.includes(code);
