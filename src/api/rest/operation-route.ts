import { Injectable } from '@nestjs/common';
import { ArtifactFinder } from '../../core/artifacts/artifact-finder.js';
import { CanonicalResolver } from '../../core/artifacts/canonical-resolver.js';
import { ResourceReader } from '../../core/artifacts/resource-reader.js';
import { Search } from '../../core/search/search.js';
import { definitionsOf } from '../../fhir/definitions.js';
import { BadParameter, InvalidResource } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { operationOutcome } from '../../fhir/outcome.js';
import type { InputOf, ParameterSpecs } from '../shapes/parameters.js';
import type { FhirResponse } from './exchange.js';
import type { Level, OperationCall, OperationDeclaration } from './operation.js';
import { givenIn, readInput, type Given } from './operation-input.js';
import {
  isNamed,
  OperationTargets,
  takeTargetName,
  TARGET_PARAMETERS,
  type Pin,
} from './operation-target.js';
import { GENERAL_PARAMETERS } from './query-string.js';
import type { Call, Handler, Route } from './route.js';

/** An operation as it is served. */
export interface Operation extends OperationDeclaration {
  route: Route;
  /** Those of the type-level form, which also has to say which artifact is meant. */
  typeLevelParameters: ParameterSpecs;
}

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

function asOutcome(error: unknown): FhirResponse {
  if (!(error instanceof InvalidResource)) throw error;
  return { body: operationOutcome(error.findings) };
}

/** Turns an operation's declaration into its route, which reads the input and finds the target. */
@Injectable()
export class OperationRoutes {
  private readonly targets: OperationTargets;

  constructor(
    reader: ResourceReader,
    resolver: CanonicalResolver,
    finder: ArtifactFinder,
    search: Search,
  ) {
    this.targets = new OperationTargets(reader, resolver, finder, search);
  }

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
      const { namesake } = declaration;
      if (namesake && call.type === '' && [...given].every(([key]) => GENERAL_PARAMETERS.has(key)))
        return namesake(call);
      const input = readInput(name, picksByCanonical ? typeLevelParameters : own, given);
      const named = picksByCanonical ? takeTargetName(input, own) : { id: call.id || undefined };
      return run(
        Object.assign({}, call, {
          input: input as InputOf<ParameterSpecs>,
          target: (pin?: Pin) => this.targets.find(name, call, named, pin),
          hasTarget: isNamed(named),
        }),
      );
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
}
