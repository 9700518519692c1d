import { capitalized, type Definitions } from '../../../fhir/definitions.js';
import { asObject, asString, isObject, isResource, type Json } from '../../../fhir/json.js';
import type { SearchPathStep } from '../parameters.js';

export interface TypedValue {
  value: Json;
  type: string;
  /** The element that it is a value of, such as `Library.status`. */
  element: string;
  /** The code system that the elements around it name, as an expansion's `system` does for its `code`. */
  system?: string | undefined;
}

const QUANTITY_TYPES = new Set(['Quantity', 'Age', 'Count', 'Distance', 'Duration']);

// It runs for every code of a value set, where `flatMap` took most of the time.
function addChildren(
  children: TypedValue[],
  { value, type, system: outer }: TypedValue,
  name: string,
  definitions: Definitions,
): void {
  if (!isObject(value) || definitions.isPrimitive(type)) return;
  const { members } = definitions.structureOf(type);
  const system = asString(type === 'CodeSystem' ? value.url : value.system) ?? outer;
  // Only a choice, whose keys carry the type, has no member under its own name.
  const keys = members.has(name)
    ? [name]
    : Object.keys(value).filter((key) => members.get(key)?.element.name === name);
  const element = `${type}.${name}`;
  for (const key of keys) {
    const held = value[key];
    const memberType = members.get(key)?.type ?? '';
    for (const item of Array.isArray(held) ? held : [held]) {
      if (item === undefined || item === null) continue;
      children.push({
        value: item,
        type: isResource(item) ? item.resourceType : memberType,
        element,
        system,
      });
    }
  }
}

function take(step: SearchPathStep, values: TypedValue[], definitions: Definitions): TypedValue[] {
  if ('child' in step) {
    const children: TypedValue[] = [];
    for (const value of values) addChildren(children, value, step.child, definitions);
    return children;
  }
  if ('where' in step)
    return values.filter(({ value }) => asObject(value)?.[step.where] === step.equals);
  if ('first' in step) return values.slice(0, 1);
  if ('ofType' in step) {
    // HL7's R4 expressions also write primitives with a capital.
    const wanted = capitalized(step.ofType);
    return values.filter(
      ({ type }) =>
        capitalized(type) === wanted || (wanted === 'Quantity' && QUANTITY_TYPES.has(type)),
    );
  }
  return values.filter(({ value }) =>
    `/${asString(asObject(value)?.reference) ?? ''}`.includes(`/${step.refersTo}/`),
  );
}

export const follow = (
  paths: readonly SearchPathStep[][],
  from: TypedValue,
  definitions: Definitions,
): TypedValue[] =>
  ([] as TypedValue[]).concat(
    ...paths.map((steps) =>
      steps.reduce((values, step) => take(step, values, definitions), [from]),
    ),
  );
