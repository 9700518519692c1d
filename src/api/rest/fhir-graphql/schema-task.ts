// Runs in a sandbox. The schema serves introspection alone: queries run by the planner.
import {
  GraphQLBoolean,
  GraphQLEnumType,
  GraphQLID,
  GraphQLInt,
  GraphQLInterfaceType,
  GraphQLList,
  GraphQLNonNull,
  GraphQLObjectType,
  GraphQLScalarType,
  GraphQLSchema,
  graphqlSync,
  GraphQLString,
  type GraphQLFieldConfig,
  type GraphQLInputType,
  type GraphQLNamedOutputType,
} from 'graphql';
import { searchParametersOf } from '../../../core/search/parameters.js';
import { definitionsOf } from '../../../fhir/definitions.js';
import { perRelease } from '../../../fhir/per-release.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { DIRECTIVES } from './directives.js';
import {
  ANY_RESOURCE,
  argumentsOf,
  fieldsOf,
  graphqlNameOf,
  QUERY,
  searchFieldsOf,
  type ArgumentKind,
  type Field,
} from './fields.js';

const SCALARS: Record<string, GraphQLScalarType | undefined> = {
  boolean: GraphQLBoolean,
  id: GraphQLID,
  integer: GraphQLInt,
  positiveInt: GraphQLInt,
  unsignedInt: GraphQLInt,
  decimal: new GraphQLScalarType({
    name: 'Decimal',
    description: 'A number with its digits as written.',
  }),
};

class SchemaTypes {
  private readonly types = new Map<string, GraphQLNamedOutputType>();
  private readonly inputs: Record<ArgumentKind, GraphQLInputType>;
  private readonly resourceTypes: string[];

  constructor(private readonly fhir: FhirRelease) {
    this.resourceTypes = definitionsOf(fhir).resourceTypes;
    const values = Object.fromEntries(this.resourceTypes.map((type) => [type, {}]));
    this.inputs = {
      id: new GraphQLNonNull(GraphQLID),
      type: new GraphQLEnumType({ name: 'ResourceType', values }),
      text: GraphQLString,
      count: GraphQLInt,
      flag: GraphQLBoolean,
      filter: GraphQLString,
      criterion: new GraphQLList(GraphQLString),
    };
  }

  schemaFrom(root: string): GraphQLSchema {
    return new GraphQLSchema({
      query: this.typeOf(root) as GraphQLObjectType,
      types: this.resourceTypes.map((type) => this.typeOf(type)),
      directives: DIRECTIVES,
      assumeValid: true,
    });
  }

  private typeOf(type: string): GraphQLNamedOutputType {
    const definitions = definitionsOf(this.fhir);
    if (definitions.isPrimitive(type)) return SCALARS[type] ?? GraphQLString;
    let made = this.types.get(type);
    if (made === undefined) {
      const config = { name: graphqlNameOf(this.fhir, type), fields: () => this.fieldsOf(type) };
      const interfaces = () =>
        definitions.isResourceType(type) ? [this.typeOf(ANY_RESOURCE) as GraphQLInterfaceType] : [];
      made =
        type === ANY_RESOURCE
          ? new GraphQLInterfaceType(config)
          : new GraphQLObjectType({ ...config, interfaces });
      this.types.set(type, made);
    }
    return made;
  }

  private fieldsOf(type: string): Record<string, GraphQLFieldConfig<unknown, unknown>> {
    const definitions = definitionsOf(this.fhir);
    // Dozens of parameters may refer to any type. Listed under each, they would be most of the schema.
    const isListed = (finds: string, targets: string[] = []) =>
      targets.includes(type) &&
      (targets.length < this.resourceTypes.length / 2 ||
        [type, finds].every((it) => definitions.isCanonicalType(it)));
    const refersToIt = (finds: string) =>
      [...searchParametersOf(this.fhir).of(finds).values()].some(({ target }) =>
        isListed(finds, target),
      );
    const searched = type === QUERY || this.resourceTypes.includes(type) ? this.resourceTypes : [];
    const searches = searched
      .filter((finds) => type === QUERY || refersToIt(finds))
      .flatMap((finds) => searchFieldsOf(type, finds));
    const fields = [...fieldsOf(this.fhir, type).values(), ...searches];
    return Object.fromEntries(fields.map((field) => [field.name, this.describe(field)]));
  }

  private describe(field: Field): GraphQLFieldConfig<unknown, unknown> {
    const type = this.typeOf(field.type);
    // On the reverse references, the search parameters would multiply the schema's size.
    const args = Object.entries(argumentsOf(this.fhir, field))
      .filter(([, kind]) => !(field.reverse && kind === 'criterion') && !field.name.startsWith('_'))
      .map(([name, kind]) => [name, { type: this.inputs[kind] }] as const);
    return {
      type: field.list ? new GraphQLList(type) : type,
      description: field.description,
      args: Object.fromEntries(args),
    };
  }
}

const typesOf = perRelease((fhir) => new SchemaTypes(fhir));

/** The value of the query's one field, as JSON. */
export function introspect(input: {
  fhir: FhirRelease;
  root: string;
  query: string;
  variables: string;
}): string {
  const { data, errors } = graphqlSync({
    schema: typesOf(input.fhir).schemaFrom(input.root),
    source: input.query,
    variableValues: JSON.parse(input.variables) as Record<string, unknown>,
  });
  if (errors?.[0] !== undefined) throw errors[0];
  return JSON.stringify(Object.values(data ?? {})[0] ?? null);
}
