import type { Type } from '@nestjs/common';
import { Field, Float, Int, ObjectType } from '@nestjs/graphql';
import type { JsonObject } from '../../fhir/json.js';

// A shape is a class that is written once, and is a TypeScript type, a GraphQL type and the parts
// of a Parameters resource. Import it as a type wherever Nest is not to be loaded.

const PRIMITIVES = {
  string: { graphql: String, fhir: 'valueString' },
  boolean: { graphql: Boolean, fhir: 'valueBoolean' },
  integer: { graphql: Int, fhir: 'valueInteger' },
  decimal: { graphql: Float, fhir: 'valueDecimal' },
} as const;

type PropertyType = keyof typeof PRIMITIVES | Type;

/** The content of a part, such as `{ valueCoding }`. Nothing leaves the part out. */
type PartWriter<Value = never> = (value: Value) => JsonObject | undefined;

interface PropertyOptions {
  nullable?: true;
  description?: string;
  /** Its name in a Parameters resource, if not its own. `false` leaves it out there. */
  part?: string | false | ((item: never) => string);
  /** For a type that is no shape. */
  asPart?: PartWriter;
}

interface DeclaredProperty extends PropertyOptions {
  name: string;
  type: () => PropertyType | [PropertyType];
}

const propertiesByShape = new Map<object, DeclaredProperty[]>();
const writersByShape = new Map<object, PartWriter | undefined>();

const itemTypeOf = (type: PropertyType | [PropertyType]): PropertyType =>
  Array.isArray(type) ? type[0] : type;

/** With `asPart`, it is one FHIR value in a Parameters resource, and not a part for each property. */
export const Shape =
  <Value>(
    name: string,
    { description, asPart }: { description?: string; asPart?: PartWriter<Value> } = {},
  ) =>
  (shape: Type<Value>): void => {
    ObjectType(name, { description })(shape);
    writersByShape.set(shape, asPart);
  };

/** Parts come in the order of the properties. */
export const Property =
  (type: DeclaredProperty['type'], options: PropertyOptions = {}) =>
  (prototype: object, name: string): void => {
    const graphqlType = () => {
      const item = itemTypeOf(type());
      const named = typeof item === 'string' ? PRIMITIVES[item].graphql : item;
      return Array.isArray(type()) ? [named] : named;
    };
    Field(graphqlType, { nullable: options.nullable ?? false, description: options.description })(
      prototype,
      name,
    );
    const declared = propertiesByShape.get(prototype.constructor) ?? [];
    propertiesByShape.set(prototype.constructor, [...declared, { ...options, name, type }]);
  };

/** A value as the `parameter` list of a Parameters resource. `extraParts` adds to any object in it. */
export function partsOf<Value extends object>(
  shape: Type<Value>,
  value: Partial<Value>,
  extraParts: (value: object) => JsonObject[] = () => [],
): JsonObject[] {
  function contentOf(item: never, { type, asPart }: DeclaredProperty): JsonObject | undefined {
    const itemType = itemTypeOf(type());
    if (typeof itemType === 'string') return { [PRIMITIVES[itemType].fhir]: item };
    const write = asPart ?? writersByShape.get(itemType);
    if (write !== undefined) return write(item);
    const part = partsOf(itemType, item, extraParts);
    return part.length > 0 ? { part } : undefined;
  }
  const own = (propertiesByShape.get(shape) ?? []).flatMap((property) => {
    const { name, part = name } = property;
    if (part === false) return [];
    const items = [value[name as keyof Value] ?? []].flat() as never[];
    return items.flatMap((item) => {
      const content = contentOf(item, property);
      return content ? { name: typeof part === 'string' ? part : part(item), ...content } : [];
    });
  });
  return [...own, ...extraParts(value)];
}
