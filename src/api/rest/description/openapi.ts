import { leastRoleFor, type Permission } from '../../../core/access/permissions.js';
import type { JsonObject } from '../../../fhir/json.js';
import { FHIR_RELEASES } from '../../../fhir/release.js';
import { PRODUCT_VERSION } from '../../../installation.js';
import type { DeclaredRoute } from '../../http/declared-routes.js';
import { isComplex, type ParameterSpecs } from '../../shapes/parameters.js';
import type { Operation } from '../operation-route.js';
import { FHIR_MEDIA_TYPES } from '../representation.js';
import type { Route } from '../route.js';
import type { Router } from '../router.js';

interface Endpoint {
  method: string;
  path: string;
  tag: string;
  summary?: string | undefined;
  permission: Permission;
  query?: JsonObject[];
  /** The media types of the body that it takes. */
  takes?: string[];
  types?: readonly string[] | undefined;
}

const FHIR_TYPES = Object.values(FHIR_MEDIA_TYPES);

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

function endpointsOf({ forms, summary, permission }: Route, operation?: Operation): Endpoint[] {
  return forms.map((form) => {
    const [method = '', shape = ''] = form.split(' ');
    const path =
      `/fhir/{release}/${shape.replace(/\b(TYPE|ID|REVISION)\b/g, (name) => `{${name.toLowerCase()}}`)}`.replace(
        /\/$/,
        '',
      );
    const endpoint = { method, path, summary, permission };
    if (operation !== undefined) {
      const specs = shape.startsWith('TYPE/$')
        ? operation.typeLevelParameters
        : operation.parameters;
      const types = typeof operation.types === 'object' ? operation.types : undefined;
      return {
        ...endpoint,
        tag: 'Operations',
        query: queryOf(specs, method),
        takes: method === 'POST' ? FHIR_TYPES : undefined,
        types,
      };
    }
    const takes = shape.endsWith('_search')
      ? ['application/x-www-form-urlencoded']
      : [...(method === 'PATCH' ? ['application/json-patch+json'] : []), ...FHIR_TYPES];
    return {
      ...endpoint,
      tag: 'FHIR REST',
      query: [FREE_PARAMETERS],
      takes: method.startsWith('P') ? takes : undefined,
    };
  });
}

function describe({
  path,
  tag,
  summary,
  permission,
  query = [],
  takes,
  types,
}: Endpoint): JsonObject {
  const choices: Record<string, readonly string[] | undefined> = {
    release: FHIR_RELEASES,
    type: types,
  };
  const inPath = [...path.matchAll(/\{(\w+)\}/g)].map(([, name = '']) => {
    return {
      name,
      in: 'path',
      required: true,
      schema: { type: 'string', enum: choices[name]?.slice() },
    };
  });
  const role = leastRoleFor(permission);
  return {
    tags: [tag],
    summary,
    description: role === undefined ? 'Needs no token.' : `Least role: ${role}.`,
    'x-permission': permission,
    security: role === undefined ? [] : [{ token: [] }, ...(role === 'reader' ? [{}] : [])],
    parameters: [...inPath, ...query],
    requestBody: takes && {
      content: Object.fromEntries(takes.map((type) => [type, { schema: { type: 'object' } }])),
    },
    responses: {
      '2XX': { description: 'Done.' },
      '4XX': { description: 'An OperationOutcome that names the cause.' },
    },
  };
}

export function openApiDocument(
  origin: string,
  router: Router,
  others: readonly DeclaredRoute[],
): JsonObject {
  const endpoints: Endpoint[] = [
    ...router.operations.flatMap((operation) => endpointsOf(operation.route, operation)),
    ...router.interactions.flatMap((route) => endpointsOf(route)),
    ...others
      .filter(({ summary }) => summary !== undefined)
      .map((route) => ({
        ...route,
        path: route.path.replace(/:(\w+)/g, '{$1}'),
        tag: 'Server',
        takes: route.method === 'POST' ? ['application/json'] : undefined,
      })),
  ];
  const paths: Record<string, JsonObject> = {};
  for (const endpoint of endpoints)
    (paths[endpoint.path] ??= {})[endpoint.method.toLowerCase()] = describe(endpoint);
  return {
    openapi: '3.0.3',
    info: {
      title: 'Canonry',
      version: PRODUCT_VERSION,
      description: 'A repository for FHIR knowledge artifacts.',
    },
    servers: [{ url: origin }],
    components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
    paths,
  };
}
