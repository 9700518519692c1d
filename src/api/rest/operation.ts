import { SetMetadata } from '@nestjs/common';
import type { Permission } from '../../core/access/permissions.js';
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import type { InputOf, ParameterSpecs } from '../shapes/parameters.js';
import type { Call, Handler, HandlerDecorator } from './route.js';

export const OPERATION_METADATA = 'canonry:fhir-operation';

export type Level = 'system' | 'type' | 'instance';

export interface OperationCall<Specs extends ParameterSpecs> extends Call {
  input: InputOf<Specs>;
  /** The resource that it is called on: by the id in the path, or on a type by its canonical, identifier or id. */
  target: (pin?: (canonical: string) => Promise<string>) => Promise<StoredResource>;
  hasTarget: boolean;
}

/** All there is to say about an operation. Its routes, parsing and OperationDefinition follow from it. */
export interface OperationDeclaration<Specs extends ParameterSpecs = ParameterSpecs> {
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
  /** For OpenAPI: the media types that a `raw` body may have, beside FHIR's. */
  bodyTypes?: readonly string[];
  /** A resource type; `Binary` for plain bytes. */
  returns: string;
  /** XML that is no valid resource fails while it is read. With this, its findings are the answer. */
  reportsInvalidInput?: true;
  /** FHIR's own operation of the same name, which is called on the base with no parameters. */
  namesake?: Handler;
}

/** What the method of an operation is given: `CallTo<typeof SUMMARY>`. */
export type CallTo<Declared extends { parameters: ParameterSpecs }> = OperationCall<
  Declared['parameters']
>;

export const declareOperation = <const Specs extends ParameterSpecs>(
  declaration: OperationDeclaration<Specs>,
): OperationDeclaration<Specs> => declaration;

/** Serves a provider's method as a FHIR operation. */
export const FhirOperation = <Specs extends ParameterSpecs>(
  declaration: OperationDeclaration<Specs>,
): HandlerDecorator<OperationCall<Specs>> => SetMetadata(OPERATION_METADATA, declaration);
