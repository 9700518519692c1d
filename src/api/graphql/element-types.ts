// The typed fields of each kind, made from HL7's definitions of all FHIR releases.
import {
  extendSchema,
  isObjectType,
  parse,
  type GraphQLFieldResolver,
  type GraphQLObjectType,
  type GraphQLSchema,
} from 'graphql';
import { bytesOf } from '../../fhir/attachment.js';
import { capitalized, definitionsOf, type Member } from '../../fhir/definitions.js';
import { Refusal } from '../../fhir/errors.js';
import { asString, ExactNumber, type Json, type JsonObject } from '../../fhir/json.js';
import { FHIR_RELEASES, type FhirRelease } from '../../fhir/release.js';
import { charsetOf } from '../../fhir/text/media-type.js';
import { decodeText } from '../../fhir/text/text.js';
import type { ArtifactSource, RequestContext } from './request-context.js';
import { KIND_TYPES } from './types/artifact.js';

const SCALARS: Record<string, string | undefined> = {
  boolean: 'Boolean',
  integer: 'Int',
  positiveInt: 'Int',
  unsignedInt: 'Int',
  decimal: 'Decimal',
  // These can hold any type at all.
  Extension: 'JSON',
  Resource: 'JSON',
};

const EXTRAS = `
  "A number with its digits as they were written, such as 0.700."
  scalar Decimal
  extend type Attachment {
    "The data, decoded. Null if there is none, or if it is no text."
    text: String
    "In bytes: of the data if it is here, else as stated."
    size: Float
  }`;

interface ElementField {
  name: string;
  type: string;
  list: boolean;
}

const typeNameOf = (path: string): string => path.split('.').map(capitalized).join('');

/** Where the releases disagree on an element's type it is JSON, and where on its number, a list. */
function fieldsOf(
  path: string,
  releases: readonly FhirRelease[],
  reach: (path: string, fhir: FhirRelease) => void,
): ElementField[] {
  const byName = new Map<string, { member: Member; fhir: FhirRelease }[]>();
  for (const fhir of releases) {
    for (const member of definitionsOf(fhir).structureOf(path).members.values()) {
      byName.set(member.name, [...(byName.get(member.name) ?? []), { member, fhir }]);
    }
  }
  return [...byName].map(([name, editions]) => {
    const scalarOf = ({ member, fhir }: (typeof editions)[number]) =>
      SCALARS[member.type] ?? (definitionsOf(fhir).isPrimitive(member.type) ? 'String' : undefined);
    const [type = 'JSON', ...others] = new Set(
      editions.map((edition) => scalarOf(edition) ?? typeNameOf(edition.member.type)),
    );
    for (const edition of editions)
      if (others.length === 0 && scalarOf(edition) === undefined)
        reach(edition.member.type, edition.fhir);
    return {
      name,
      type: others.length === 0 ? type : 'JSON',
      list: editions.some(({ member }) => member.element.list),
    };
  });
}

function collectTypes(): Map<string, ElementField[]> {
  const releasesOf = new Map<string, Set<FhirRelease>>();
  const types = new Map<string, ElementField[]>();
  const pending = new Set<string>();
  const reach = (path: string, fhir: FhirRelease) => {
    const releases = releasesOf.get(path) ?? new Set();
    if (!releases.has(fhir)) pending.add(path);
    releasesOf.set(path, releases.add(fhir));
  };
  for (const fhir of FHIR_RELEASES)
    for (const root of KIND_TYPES.keys())
      if (definitionsOf(fhir).isResourceType(root)) reach(root, fhir);
  for (const path of pending) {
    pending.delete(path);
    types.set(
      typeNameOf(path),
      fieldsOf(
        path,
        FHIR_RELEASES.filter((fhir) => releasesOf.get(path)?.has(fhir)),
        reach,
      ),
    );
  }
  return types;
}

function valueOf(
  holder: JsonObject,
  { name, type, list }: ElementField,
  context: RequestContext,
): unknown {
  const one = (value: Json | undefined) => {
    if (typeof value === 'string') context.spendBytes(value.length);
    return type === 'Int' && value instanceof ExactNumber ? Number(value.text) : value;
  };
  return list
    ? [holder[name] ?? []]
        .flat()
        .filter((item) => item !== null)
        .map(one)
    : one(holder[name]);
}

const ATTACHMENT_RESOLVERS: Record<string, GraphQLFieldResolver<JsonObject, RequestContext>> = {
  size: (attachment) =>
    bytesOf(attachment)?.length ??
    (attachment.size === undefined ? null : Number(attachment.size) || 0),
  text: (attachment, _, context) => {
    const bytes = bytesOf(attachment);
    context.spendBytes(bytes?.length ?? 0);
    try {
      const text = bytes && decodeText(bytes, charsetOf(asString(attachment.contentType)));
      return text?.includes('\0') ? null : text;
    } catch (error) {
      if (error instanceof Refusal) return null;
      throw error;
    }
  },
};

export function withElementTypes(schema: GraphQLSchema): GraphQLSchema {
  const types = [...collectTypes()].map(([name, all]) => {
    const existing = schema.getType(name);
    const taken = isObjectType(existing)
      ? existing.getFields()
      : name === 'Attachment'
        ? ATTACHMENT_RESOLVERS
        : {};
    return {
      name,
      isRoot: KIND_TYPES.has(name),
      fields: all.filter((field) => !(field.name in taken)),
    };
  });
  const definitions = types.map(({ name, isRoot, fields }) => {
    const lines = fields.map(
      (field) => `${field.name}: ${field.list ? `[${field.type}!]!` : field.type}`,
    );
    return `${isRoot ? 'extend ' : ''}type ${name} { ${lines.join(' ')} }`;
  });
  const extended = extendSchema(
    schema,
    parse(definitions.join('\n') + EXTRAS, { noLocation: true }),
    // Mercurius validates the schema that comes of it.
    { assumeValidSDL: true },
  );

  const resolveWith = (
    type: string,
    field: string,
    resolve: GraphQLFieldResolver<never, RequestContext>,
  ) =>
    Object.assign((extended.getType(type) as GraphQLObjectType).getFields()[field] ?? {}, {
      resolve,
    });
  for (const { name, isRoot, fields } of types) {
    for (const field of fields) {
      const ofArtifact = async (source: ArtifactSource, _: unknown, context: RequestContext) =>
        valueOf(await context.resourceOf(source), field, context);
      resolveWith(
        name,
        field.name,
        isRoot ? ofArtifact : (holder: JsonObject, _, context) => valueOf(holder, field, context),
      );
    }
  }
  for (const [field, resolve] of Object.entries(ATTACHMENT_RESOLVERS))
    resolveWith('Attachment', field, resolve);
  return extended;
}
