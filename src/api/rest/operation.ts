import type { Permission } from '../../core/access/permissions.js';
import { CanonicalResolver } from '../../core/artifacts/canonical-resolver.js';
import { ResourceReader } from '../../core/artifacts/resource-reader.js';
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import { definitionsOf } from '../../fhir/definitions.js';
import { BadParameter } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { listOrNothing, type JsonObject, type Resource } from '../../fhir/json.js';
import { formatCanonical } from '../../versioning/canonical.js';
import type { FhirResponse } from './exchange.js';
import {
  givenIn,
  readInput,
  type Given,
  type InputOf,
  type ParameterSpecs,
} from './operation-input.js';
import type { Call, Route, Services, Uses } from './route.js';

export type Level = 'system' | 'type' | 'instance';

export interface OperationCall<Specs extends ParameterSpecs> extends Call {
  input: InputOf<Specs>;
  /** The resource that it is called on: by the id in the path, or on a type by its canonical or id. */
  target: (pin?: (canonical: string) => Promise<string>) => Promise<StoredResource>;
  hasTarget: boolean;
}

/** All there is to say about an operation. Its routes, parsing and OperationDefinition follow from it. */
export interface OperationDeclaration<
  Specs extends ParameterSpecs = ParameterSpecs,
  U extends Uses = Uses,
> {
  name: string;
  description: string;
  permission: Permission;
  /** If not, it also takes GET. */
  changesState: boolean;
  /** `instance` brings the type-level form that takes a canonical. */
  levels: readonly Level[];
  /** The canonical types, if left out. */
  types?: readonly string[] | 'all';
  parameters: Specs;
  /** The parameter that a body which is no Parameters stands for, or `raw` if `run` reads the body. */
  body?: (keyof Specs & string) | 'raw';
  /** A resource type; `Binary` for plain bytes. */
  returns: string;
  uses: U;
  run(call: OperationCall<Specs>, services: Services<U>): Promise<FhirResponse> | FhirResponse;
}

export interface Operation extends Omit<OperationDeclaration, 'run' | 'uses'> {
  route: Route;
  /** Those of the type-level form, which also has to say which artifact is meant. */
  typeLevelParameters: ParameterSpecs;
}

const TARGET_PARAMETERS = {
  canonical: {
    type: 'canonical',
    documentation: 'On a type: the artifact, as URL or URL|VERSION.',
  },
  url: { type: 'uri', documentation: "On a type: the artifact's url." },
  version: { type: 'string', documentation: "On a type, with url: the artifact's version." },
  id: { type: 'string', documentation: "On a type, in place of these: the artifact's id." },
} as const satisfies ParameterSpecs;

const SHAPES: Record<Level, string[]> = {
  system: [''],
  type: ['TYPE/'],
  instance: ['TYPE/', 'TYPE/ID/'],
};

export const parameters = (parameter: JsonObject[]): Resource => ({
  resourceType: 'Parameters',
  parameter: listOrNothing(parameter),
});

/** One parameter or part for each value that there is. */
export const parts = (
  name: string,
  type: string,
  ...values: (string | number | boolean | null | undefined)[]
): JsonObject[] =>
  values
    .filter((value) => value != null && value !== '')
    .map((value) => ({ name, [`value${type}`]: value }));

async function givenInBody(
  { name, body: bodyParameter }: Pick<OperationDeclaration, 'name' | 'body'>,
  call: Call,
): Promise<Given[]> {
  const body = bodyParameter === 'raw' ? undefined : await call.payload.resource();
  if (body === undefined) return [];
  const isWrapper = body.resourceType === 'Parameters';
  const given = isWrapper ? givenIn(body) : [];
  if (bodyParameter === undefined) {
    if (isWrapper) return given;
    throw new BadParameter(
      `$${name} takes a Parameters resource, not a ${quoted(body.resourceType)}.`,
    );
  }
  const isMeantItself =
    !isWrapper || (call.type === 'Parameters' && !given.some(([key]) => key === bodyParameter));
  return isMeantItself ? [[bodyParameter, body]] : given;
}

/** Beside `url`, `version` picks the artifact, unless the operation cannot do without its own. */
function takeCanonical(input: Record<string, unknown>, own: ParameterSpecs): string | undefined {
  const { canonical, url, version } = input as Partial<InputOf<typeof TARGET_PARAMETERS>>;
  if (own.url !== undefined) return canonical;
  if (
    canonical !== undefined &&
    (url !== undefined || (version !== undefined && own.version === undefined))
  ) {
    throw new BadParameter('Give canonical, or url and version, but not both.');
  }
  if (url === undefined || own.version?.required) return canonical ?? url;
  input.version = undefined;
  return formatCanonical(url, version);
}

/** CRMI's other way to name the artifact on a type. Empty if it is not used. */
function takeId(
  input: Record<string, unknown>,
  canonical: string | undefined,
  own: ParameterSpecs,
): string {
  const { id, version } = input;
  if (typeof id !== 'string') return '';
  delete input.id;
  if (canonical !== undefined || (version !== undefined && own.version === undefined))
    throw new BadParameter('Give id alone, or name the artifact by canonical or url.');
  return id;
}

export function defineOperation<const Specs extends ParameterSpecs, U extends Uses>(
  declaration: OperationDeclaration<Specs, U>,
): Operation {
  const { name, levels, types, parameters: own } = declaration;
  const typeLevelParameters = levels.includes('instance') ? { ...TARGET_PARAMETERS, ...own } : own;
  const methods = declaration.changesState ? (['POST'] as const) : (['GET', 'POST'] as const);
  const shapes = [...new Set(levels.flatMap((level) => SHAPES[level]))];

  const route: Route<U & { reader: typeof ResourceReader; resolver: typeof CanonicalResolver }> = {
    forms: shapes.flatMap((shape) =>
      methods.map((method) => `${method} ${shape}$${name}` as const),
    ),
    permission: declaration.permission,
    summary: declaration.description,
    servesType: (type, { fhir }) =>
      types === 'all' || (types?.includes(type) ?? definitionsOf(fhir).isCanonicalType(type)),
    uses: { ...declaration.uses, reader: ResourceReader, resolver: CanonicalResolver },
    async handle(call, services) {
      const { caller, fhir, type } = call;
      const picksByCanonical = type !== '' && call.id === '' && levels.includes('instance');
      const given =
        call.method === 'POST'
          ? [...call.query, ...(await givenInBody(declaration, call))]
          : call.query;
      const input = readInput(name, picksByCanonical ? typeLevelParameters : own, given);
      const canonical = picksByCanonical ? takeCanonical(input, own) : undefined;
      const id = picksByCanonical && !own.id ? takeId(input, canonical, own) : call.id;
      const { reader, resolver } = services as Services<{
        reader: typeof ResourceReader;
        resolver: typeof CanonicalResolver;
      }>;

      async function target(pin?: (canonical: string) => Promise<string>): Promise<StoredResource> {
        if (id !== '') return reader.read(caller, { fhir, type, id });
        if (canonical === undefined)
          throw new BadParameter(`On a type, $${name} needs canonical, or url and version, or id.`);
        const { artifact, contained } = await resolver.resolve(
          caller,
          fhir,
          (await pin?.(canonical)) ?? canonical,
          type,
        );
        if (contained !== undefined)
          throw new BadParameter(`$${name} takes a whole artifact, not one contained in it.`);
        return artifact;
      }
      const hasTarget = id !== '' || canonical !== undefined;
      return declaration.run(
        { ...call, input: input as InputOf<Specs>, target, hasTarget },
        services,
      );
    },
  };
  return { ...declaration, route, typeLevelParameters };
}
