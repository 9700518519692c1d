import { Injectable } from '@nestjs/common';
import type { Caller } from '../access/permissions.js';
import type { StoredResource } from '../artifacts/stored-resource.js';
import type { Resource } from '../fhir/json.js';
import type { FhirRelease } from '../fhir/release.js';
import type { Canonical } from '../versioning/canonical.js';
import type { Edge } from './edge.js';

export interface ModelHolders {
  /** The Libraries that hold the version asked for, the one to use first. */
  matching: StoredResource[];
  others: StoredResource[];
}

/** ModelInfo documents point at each other by name, from inside attachments. */
export interface ModelCatalog {
  edgesOf(resource: Resource): Edge[];
  /** `url` is the model's name. */
  holdersOf(caller: Caller, fhir: FhirRelease, model: Canonical): Promise<ModelHolders>;
  /** The names of the models that the resources hold. */
  namesIn(resources: readonly StoredResource[]): Promise<string[]>;
}

/** Where the Library kind, which can read those documents, lends that to the graph. */
@Injectable()
export class Models {
  catalog: ModelCatalog | undefined;
}
