import { Injectable } from '@nestjs/common';
import type { Change } from '../../contract/differences.js';
import { ByResourceType } from '../../core/artifacts/by-resource-type.js';
import type { JsonObject, Resource } from '../../fhir/json.js';

export interface ModelChange {
  kind: Change['kind'];
  type: string;
  /** Left out for a change of the type as a whole. */
  element?: string | undefined;
  /** An element's type, or a type's base type. */
  before?: string | null | undefined;
  after?: string | null | undefined;
}

export interface ModelComparison {
  /** Those that hold the models. They are compared by type, and not line by line. */
  attachments: ReadonlySet<JsonObject>;
  forward: ModelChange[];
  /** Needed only if the source is the newer of the two. */
  backward(): ModelChange[];
}

/** Something that others may rely on, as the subject of a sentence. */
export type Offer = string | { name: string; type: string };

/** What a kind adds to the comparison of two of its versions. */
export interface KindComparison {
  /** The resource without what tools make from the rest, and the same however its files were saved. */
  writtenPart?(resource: Resource): Resource;
  /** To remove one, or to change its type, is a break. */
  offeredBy(resource: Resource): Offer[];
  compareModels?(from: Resource, to: Resource): ModelComparison;
}

@Injectable()
export class KindComparisons extends ByResourceType<KindComparison> {}
