import { SetMetadata } from '@nestjs/common';
import type { Permission } from '../../core/access/permissions.js';
import type { FhirRequest, FhirResponse } from './exchange.js';

export const INTERACTION_METADATA = 'canonry:fhir-interaction';

export type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

/** A request with the placeholders of its route filled in. They are empty where the route has none. */
export interface Call extends FhirRequest {
  type: string;
  id: string;
  revision: string;
}

export type Handler<Given = Call> = (call: Given) => Promise<FhirResponse> | FhirResponse;

/** Decorates a provider's method, and fails the type check unless that method takes `Given`. */
export type HandlerDecorator<Given> = <Decorated extends Handler<Given>>(
  target: object,
  name: string,
  descriptor: TypedPropertyDescriptor<Decorated>,
) => void;

export interface RouteDeclaration {
  /** Such as `GET TYPE/ID/_history/REVISION`. */
  forms: readonly `${Method} ${string}`[];
  permission: Permission;
  summary: string;
  /** The codes that it stands for in a CapabilityStatement. */
  interactions?: readonly string[];
  /** All, if left out. */
  servesType?: ((type: string, request: Pick<FhirRequest, 'fhir'>) => boolean) | undefined;
}

export interface Route extends RouteDeclaration {
  handle: Handler;
}

/** Serves a provider's method under `/fhir`, as one of FHIR's interactions. */
export const FhirInteraction = (declaration: RouteDeclaration): HandlerDecorator<Call> =>
  SetMetadata(INTERACTION_METADATA, declaration);
