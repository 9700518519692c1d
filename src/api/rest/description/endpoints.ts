// Each kind of route, in the one form that OpenAPI is written from.
import { z, type ZodType } from 'zod';
import type { Permission } from '../../../core/access/permissions.js';
import { asObject, stringsIn, type JsonObject } from '../../../fhir/json.js';
import type { DeclaredRoute } from '../../http/declared-routes.js';
import { isComplex, type ParameterSpecs } from '../../shapes/parameters.js';
import type { Operation } from '../operation-route.js';
import { FHIR_MEDIA_TYPES } from '../representation.js';
import type { Route } from '../route.js';

export interface Endpoint {
  method: string;
  path: string;
  tag: string;
  summary?: string | undefined;
  permission: Permission;
  query: JsonObject[];
  /** These two are schemas by media type. */
  takes?: JsonObject | undefined;
  gives?: JsonObject | undefined;
  types?: readonly string[] | undefined;
  /** Those that it stands for, such as `POST TYPE/ID/$package`. */
  otherForms?: string[];
}

const named = (name: string): JsonObject => ({ $ref: `#/components/schemas/${name}` });

const contentOf = (schema: JsonObject, ...mediaTypes: string[]): JsonObject =>
  Object.fromEntries(mediaTypes.map((type) => [type, { schema }]));

const FILE = { type: 'string', format: 'binary' };
const FILES = { type: 'object', properties: { file: { type: 'array', items: FILE } } };
const JSON_TYPE = 'application/json';
const MULTIPART = 'multipart/form-data';
const JSON_PATCH = {
  type: 'array',
  items: {
    type: 'object',
    required: ['op', 'path'],
    properties: {
      op: { type: 'string', enum: ['add', 'remove', 'replace', 'move', 'copy', 'test'] },
      path: { type: 'string' },
      from: { type: 'string' },
      value: {},
    },
  },
};

const contentOfMedia = (mediaType: string): JsonObject =>
  contentOf(mediaType === MULTIPART ? FILES : FILE, mediaType);

export const FHIR_CONTENT = contentOf(named('Resource'), ...Object.values(FHIR_MEDIA_TYPES));

const FREE_PARAMETERS = {
  name: 'parameters',
  in: 'query',
  description: 'Search and result parameters, by name.',
  schema: { type: 'object', additionalProperties: { type: 'string' } },
  example: {},
};

function queryOf(specs: ParameterSpecs, method: string): JsonObject[] {
  return Object.entries(specs)
    .filter(([, { type }]) => !isComplex(type) && type !== 'parts')
    .map(([name, { type, required, list, choices, documentation }]) => {
      const schema = {
        type: type === 'boolean' || type === 'integer' ? type : 'string',
        enum: choices && [...choices],
      };
      // On a POST it may be in the body instead.
      return {
        name,
        in: 'query',
        description: documentation,
        required: required && method === 'GET',
        schema: list ? { type: 'array', items: schema } : schema,
      };
    });
}

function placeOf(form: string): { method: string; shape: string; path: string } {
  const [method = '', shape = ''] = form.split(' ');
  const steps = shape.replace(/\b(TYPE|ID|REVISION)\b/g, (name) => `{${name.toLowerCase()}}`);
  return { method, shape, path: `/fhir/{release}/${steps}`.replace(/\/$/, '') };
}

/** On a type, an operation takes a canonical or an id, so that form can do what the others can. */
function usualFormOf({ name, levels, changesState, body, parameters }: Operation): string {
  const needsBody =
    body !== undefined || Object.values(parameters).some((it) => it.required && isComplex(it.type));
  const onArtifact = changesState && levels.includes('instance') ? 'TYPE/ID/' : 'TYPE/';
  return `${changesState || needsBody ? 'POST' : 'GET'} ${levels.includes('system') ? '' : onArtifact}$${name}`;
}

export function endpointsOfOperation(
  operation: Operation,
  { allForms, hasNamesake }: { allForms: boolean; hasNamesake: boolean },
): Endpoint[] {
  const { forms, summary, permission } = operation.route;
  const types = typeof operation.types === 'object' ? operation.types : undefined;
  const properties = Object.fromEntries(
    Object.keys(operation.parameters).map((name) => [name, {}]),
  );
  const takes = (operation.bodyTypes ?? []).reduceRight(
    (content, type) => ({
      ...(type === JSON_TYPE
        ? contentOf({ type: 'object', properties }, type)
        : contentOfMedia(type)),
      ...content,
    }),
    FHIR_CONTENT,
  );
  const listed: readonly string[] = allForms ? forms : [usualFormOf(operation)];
  return listed.map((form) => {
    const { method, shape, path } = placeOf(form);
    const specs = shape.startsWith('TYPE/$') ? operation.typeLevelParameters : operation.parameters;
    return {
      method,
      // ValueSet and CodeSystem each have a $validate-code of their own.
      path: hasNamesake && types?.length === 1 ? path.replace('{type}', types.join()) : path,
      tag: 'Operations',
      summary,
      permission,
      query: queryOf(specs, method),
      takes: method === 'POST' ? takes : undefined,
      gives: operation.returns === 'Binary' ? contentOfMedia('*/*') : FHIR_CONTENT,
      types,
      otherForms: forms.filter((other) => !listed.includes(other)),
    };
  });
}

export const endpointsOfInteraction = ({ forms, summary, permission }: Route): Endpoint[] =>
  forms.map((form) => {
    const { method, shape, path } = placeOf(form);
    const takes = shape.endsWith('_search')
      ? contentOf(FREE_PARAMETERS.schema, 'application/x-www-form-urlencoded')
      : {
          ...(method === 'PATCH' && contentOf(JSON_PATCH, 'application/json-patch+json')),
          ...FHIR_CONTENT,
        };
    return {
      ...{ method, path, summary, permission },
      tag: 'FHIR REST',
      query: [FREE_PARAMETERS],
      takes: method.startsWith('P') ? takes : undefined,
      gives: method === 'DELETE' ? undefined : FHIR_CONTENT,
    };
  });

const schemaOf = (type: ZodType): JsonObject =>
  z.toJSONSchema(type, {
    target: 'openapi-3.0',
    io: 'input',
    unrepresentable: 'any',
  }) as JsonObject;

function parametersOf(query: ZodType): JsonObject[] {
  const { properties, required } = schemaOf(query);
  return Object.entries(asObject(properties) ?? {}).map(([name, schema]) => ({
    name,
    in: 'query',
    description: asObject(schema)?.description,
    required: stringsIn(required).includes(name),
    schema,
  }));
}

export function endpointOfRoute({ exchange = {}, path, ...route }: DeclaredRoute): Endpoint {
  const { query, body, gives, givesMedia } = exchange;
  const answer = Array.isArray(gives)
    ? { type: 'array', items: named(gives[0]) }
    : gives && named(gives);
  return {
    ...route,
    path: path.replace(/:(\w+)/g, '{$1}'),
    tag: 'Server',
    query: query ? parametersOf(query) : [],
    takes:
      typeof body === 'string'
        ? contentOfMedia(body)
        : body && contentOf(schemaOf(body), JSON_TYPE),
    gives:
      (answer ?? givesMedia) === undefined
        ? undefined
        : {
            ...(answer && contentOf(answer, JSON_TYPE)),
            ...(givesMedia && contentOfMedia(givesMedia)),
          },
  };
}
