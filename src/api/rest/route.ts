import type { Permission } from '../../core/access/permissions.js';
import type { FhirRequest, FhirResponse } from './exchange.js';

/** The services that a route needs, by name. The router injects them when the server starts. */
export type Uses = Record<string, abstract new (...parameters: never[]) => object>;
export type Services<U extends Uses> = { [Name in keyof U]: InstanceType<U[Name]> };

export type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

/** A request with the placeholders of its route filled in. They are empty where the route has none. */
export interface Call extends FhirRequest {
  type: string;
  id: string;
  revision: string;
}

export interface Route<U extends Uses = Uses> {
  /** Such as `GET TYPE/ID/_history/REVISION`. */
  forms: readonly `${Method} ${string}`[];
  permission: Permission;
  summary: string;
  /** The codes that it stands for in a CapabilityStatement. */
  interactions?: readonly string[];
  /** All, if left out. */
  servesType?: ((type: string, request: Pick<FhirRequest, 'fhir'>) => boolean) | undefined;
  uses: U;
  handle(call: Call, services: Services<U>): Promise<FhirResponse> | FhirResponse;
}

export const defineRoute = <U extends Uses>(route: Route<U>): Route<U> => route;
