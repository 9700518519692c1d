import { Injectable } from '@nestjs/common';
import { ByResourceType } from '../../core/artifacts/by-resource-type.js';
import type { Resource } from '../../fhir/json.js';
import type { FhirResponse } from './exchange.js';
import type { Call } from './route.js';

/** Resources of one type that are made when they are asked for, and never stored. */
export interface ComputedType {
  read(call: Call): Promise<Resource | undefined> | Resource | undefined;
  /** Nothing if it is a search of the stored ones. */
  search?(call: Call): Promise<FhirResponse | undefined>;
}

@Injectable()
export class ComputedResources extends ByResourceType<ComputedType> {}
