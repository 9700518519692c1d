import { registerEnumType } from '@nestjs/graphql';
import { GraphQLScalarType, Kind, type ValueNode } from 'graphql';
import { numberFrom, type Json } from '../../fhir/json.js';
import type { FhirRelease } from '../../fhir/release.js';

/** The values are the names that the rest of the server uses. */
export const FhirReleaseEnum = { R4: 'r4', R4B: 'r4b', R5: 'r5' } as const satisfies Record<
  string,
  FhirRelease
>;
registerEnumType(FhirReleaseEnum, { name: 'FhirRelease' });

export function jsonOf(node: ValueNode, variables?: Record<string, unknown> | null): Json {
  switch (node.kind) {
    case Kind.INT:
    case Kind.FLOAT:
      return numberFrom(node.value);
    case Kind.LIST:
      return node.values.map((item) => jsonOf(item, variables));
    case Kind.OBJECT:
      return Object.fromEntries(
        node.fields.map(({ name, value }) => [name.value, jsonOf(value, variables)]),
      );
    case Kind.VARIABLE:
      return (variables?.[node.name.value] ?? null) as Json;
    case Kind.NULL:
      return null;
    default:
      return node.value;
  }
}

export const JsonScalar = new GraphQLScalarType({
  name: 'JSON',
  description: 'Any JSON value. Numbers keep their digits, in and out.',
  parseValue: (value) => value,
  parseLiteral: jsonOf,
});
