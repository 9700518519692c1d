import { readFileSync } from 'node:fs';
import { leastRoleFor, may, teamRightFor, type Caller } from '../../../core/access/permissions.js';
import type { JsonObject } from '../../../fhir/json.js';
import { FHIR_RELEASES } from '../../../fhir/release.js';
import { installedPath, PRODUCT_VERSION } from '../../../installation.js';
import type { DeclaredRoute } from '../../http/declared-routes.js';
import type { Router } from '../router.js';
import {
  endpointOfRoute,
  endpointsOfInteraction,
  endpointsOfOperation,
  FHIR_CONTENT,
  type Endpoint,
} from './endpoints.js';

const IN_TEAM = {
  none: '',
  member: " At a team's url, it also takes a member.",
  maintainer: " At a team's url, a maintainer may too.",
};

/** Such as `getApiTokensById`. */
const idOf = ({ method, path }: Endpoint): string =>
  method.toLowerCase() +
  path
    .replace('/{release}', '')
    .replace(/\{(\w+)\}/g, 'by/$1')
    .replace(/[^A-Za-z]+(.?)/g, (_, first: string) => first.toUpperCase());

function describe(endpoint: Endpoint, anonymous: Caller): JsonObject {
  const { path, tag, summary, permission, query, takes, gives, types, otherForms } = endpoint;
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
  const access =
    role === undefined
      ? 'Needs no token.'
      : `Least role: ${role}.${IN_TEAM[teamRightFor(permission) ?? 'none']}`;
  return {
    operationId: idOf(endpoint),
    tags: [tag],
    summary,
    description: otherForms?.length
      ? `${access} Also served as ${otherForms.map((form) => `\`${form}\``).join(', ')}.`
      : access,
    'x-permission': permission,
    security:
      role === undefined ? [] : [{ token: [] }, ...(may(anonymous, permission) ? [{}] : [])],
    parameters: [...inPath, ...query],
    requestBody: takes && { content: takes },
    responses: {
      '2XX': { description: 'Done.', content: gives },
      '4XX': { description: 'An OperationOutcome that names the cause.', content: FHIR_CONTENT },
    },
  };
}

/** An operation has up to six forms. Without `allForms`, one stands for them all. */
export function openApiDocument(
  origin: string,
  router: Router,
  others: readonly DeclaredRoute[],
  allForms: boolean,
  anonymous: Caller,
): JsonObject {
  const { operations, interactions } = router;
  const endpoints: Endpoint[] = [
    ...operations.flatMap((operation) => {
      const hasNamesake = operations.some((it) => it !== operation && it.name === operation.name);
      return endpointsOfOperation(operation, { allForms, hasNamesake });
    }),
    ...interactions.flatMap(endpointsOfInteraction),
    ...others.filter(({ summary }) => summary !== undefined).map(endpointOfRoute),
  ];
  const paths: Record<string, JsonObject> = {};
  for (const endpoint of endpoints)
    (paths[endpoint.path] ??= {})[endpoint.method.toLowerCase()] = describe(endpoint, anonymous);
  const schemas = readFileSync(installedPath('dist', 'types', 'schemas.json'), 'utf8');
  return {
    openapi: '3.0.3',
    info: {
      title: 'Canonry',
      version: PRODUCT_VERSION,
      description: 'A repository for FHIR knowledge artifacts.',
    },
    servers: [{ url: origin }],
    components: {
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
      schemas: JSON.parse(schemas) as JsonObject,
    },
    paths,
  };
}
