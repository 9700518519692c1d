import { Injectable } from '@nestjs/common';
import { CanonicalResolver } from '../../core/artifacts/canonical-resolver.js';
import { ResourceReader } from '../../core/artifacts/resource-reader.js';
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import { definitionsOf } from '../../fhir/definitions.js';
import { BadParameter, InvalidResource } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { operationOutcome } from '../../fhir/outcome.js';
import { formatCanonical } from '../../versioning/canonical.js';
import type { InputOf, ParameterSpecs } from '../shapes/parameters.js';
import type { FhirResponse } from './exchange.js';
import type { Level, OperationCall, OperationDeclaration } from './operation.js';
import { givenIn, readInput, type Given } from './operation-input.js';
import type { Call, Handler, Route } from './route.js';

/** An operation as it is served. */
export interface Operation extends OperationDeclaration {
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

function asOutcome(error: unknown): FhirResponse {
  if (!(error instanceof InvalidResource)) throw error;
  return { body: operationOutcome(error.findings) };
}

/** Turns an operation's declaration into its route, which reads the input and finds the target. */
@Injectable()
export class OperationRoutes {
  constructor(
    private readonly reader: ResourceReader,
    private readonly resolver: CanonicalResolver,
  ) {}

  build(declaration: OperationDeclaration, run: Handler<OperationCall<ParameterSpecs>>): Operation {
    const { name, levels, types, parameters: own } = declaration;
    const typeLevelParameters = levels.includes('instance')
      ? { ...TARGET_PARAMETERS, ...own }
      : own;
    const methods = declaration.changesState ? (['POST'] as const) : (['GET', 'POST'] as const);
    const shapes = [...new Set(levels.flatMap((level) => SHAPES[level]))];

    const handle = async (call: Call): Promise<FhirResponse> => {
      const picksByCanonical = call.type !== '' && call.id === '' && levels.includes('instance');
      const given =
        call.method === 'POST'
          ? [...call.query, ...(await givenInBody(declaration, call))]
          : call.query;
      const input = readInput(name, picksByCanonical ? typeLevelParameters : own, given);
      const canonical = picksByCanonical ? takeCanonical(input, own) : undefined;
      const id = picksByCanonical && !own.id ? takeId(input, canonical, own) : call.id;
      return run({
        ...call,
        input: input as InputOf<ParameterSpecs>,
        target: async (pin) =>
          id === ''
            ? this.resolveTarget(name, call, canonical && ((await pin?.(canonical)) ?? canonical))
            : this.reader.read(call.caller, { fhir: call.fhir, type: call.type, id }),
        hasTarget: id !== '' || canonical !== undefined,
      });
    };
    const route: Route = {
      forms: shapes.flatMap((shape) =>
        methods.map((method) => `${method} ${shape}$${name}` as const),
      ),
      permission: declaration.permission,
      summary: declaration.description,
      servesType: (type, { fhir }) =>
        types === 'all' || (types?.includes(type) ?? definitionsOf(fhir).isCanonicalType(type)),
      handle: declaration.reportsInvalidInput ? (call) => handle(call).catch(asOutcome) : handle,
    };
    return { ...declaration, route, typeLevelParameters };
  }

  private async resolveTarget(
    name: string,
    { caller, fhir, type }: Call,
    canonical: string | undefined,
  ): Promise<StoredResource> {
    if (canonical === undefined)
      throw new BadParameter(`On a type, $${name} needs canonical, or url and version, or id.`);
    const { artifact, contained } = await this.resolver.resolve(caller, fhir, canonical, type);
    if (contained !== undefined)
      throw new BadParameter(`$${name} takes a whole artifact, not one contained in it.`);
    return artifact;
  }
}
