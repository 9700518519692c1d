import { searchParametersOf, type SearchParameter } from '../../../core/search/parameters.js';
import { definitionsOf } from '../../../fhir/definitions.js';
import { listOrNothing, type JsonObject, type Resource } from '../../../fhir/json.js';
import { FHIR_VERSIONS } from '../../../fhir/release.js';
import { PRODUCT_VERSION } from '../../../installation.js';
import type { Settings } from '../../../settings.js';
import type { FhirRequest } from '../exchange.js';
import type { Operation } from '../operation-route.js';
import { FHIR_MEDIA_TYPES } from '../representation.js';
import type { Router } from '../router.js';
import { definitionUrlOf, isOnTypes } from './operation-definition.js';

const STARTED = new Date().toISOString();
const SYSTEM_INTERACTIONS = /^(batch|transaction|\w+-system)$/;

const describeParameter = ({ code, url, type }: SearchParameter): JsonObject => ({
  name: code,
  definition: url,
  type,
});

/** Made from the routes, operations and search parameters that are really served. */
export function capabilityStatement(
  { base, fhir }: FhirRequest,
  router: Router,
  settings: Settings,
): Resource {
  const served = router.interactions.flatMap(({ interactions }) => interactions ?? []);
  const interactions = (onSystem: boolean) =>
    served
      .filter(
        (code) => !code.startsWith('conditional') && SYSTEM_INTERACTIONS.test(code) === onSystem,
      )
      .map((code) => ({ code }));
  const operations = (applies: (operation: Operation) => boolean | undefined) =>
    listOrNothing(
      router.operations.filter(applies).map((operation) => ({
        name: operation.name,
        definition: definitionUrlOf(base, operation),
      })),
    );

  const { resourceTypes } = definitionsOf(fhir);
  const parametersOf = (type: string) => [...searchParametersOf(fhir).of(type).values()];
  const links = resourceTypes.flatMap((type) =>
    parametersOf(type).flatMap((parameter) =>
      parameter.type === 'reference' ? { ...parameter, source: type } : [],
    ),
  );
  const includes = (applies: (link: (typeof links)[number]) => boolean | undefined) =>
    listOrNothing(links.filter(applies).map(({ source, code }) => `${source}:${code}`));

  const describeType = (type: string): JsonObject => ({
    type,
    interaction: interactions(false),
    versioning: 'versioned-update',
    readHistory: served.includes('vread'),
    updateCreate: true,
    conditionalCreate: true,
    conditionalRead: 'full-support',
    conditionalUpdate: served.includes('conditionalUpdate'),
    conditionalDelete: served.includes('conditionalDelete') ? 'single' : 'not-supported',
    searchInclude: includes(({ source }) => source === type),
    // Any reference parameter works in reverse. Listing each under every type would take megabytes.
    searchRevInclude: includes(
      ({ target }) => definitionsOf(fhir).isCanonicalType(type) && target?.includes(type),
    ),
    searchParam: parametersOf(type).map(describeParameter),
    operation: operations(
      (operation) => isOnTypes(operation) && operation.route.servesType?.(type, { fhir }),
    ),
  });

  return {
    resourceType: 'CapabilityStatement',
    url: `${base}/metadata`,
    version: PRODUCT_VERSION,
    name: 'Canonry',
    status: 'active',
    date: STARTED,
    kind: 'instance',
    software: { name: 'Canonry', version: PRODUCT_VERSION },
    implementation: { description: 'A repository for FHIR knowledge artifacts', url: base },
    fhirVersion: FHIR_VERSIONS[fhir],
    format: [...Object.values(FHIR_MEDIA_TYPES), ...Object.keys(FHIR_MEDIA_TYPES)],
    patchFormat: ['application/json-patch+json', ...Object.values(FHIR_MEDIA_TYPES)],
    rest: [
      {
        mode: 'server',
        security: {
          cors: settings.corsOrigin.length > 0,
          description: `Send a token as "Authorization: Bearer TOKEN". Without one, a caller may read: ${settings.anonymousAccess}.`,
        },
        resource: resourceTypes.map(describeType),
        interaction: interactions(true),
        searchParam: searchParametersOf(fhir).common.map(describeParameter),
        operation: operations(({ levels }) => levels.includes('system')),
      },
    ],
  };
}
