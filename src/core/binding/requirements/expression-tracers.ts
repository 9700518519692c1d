import { Injectable } from '@nestjs/common';
import type { Resource } from '../../../fhir/json.js';
import type { Caller } from '../../access/permissions.js';
import { ByResourceType } from '../../artifacts/by-resource-type.js';
import type { Bindings } from '../bindings.js';
import type { Dependency } from '../dependency.js';
import type { Origin } from '../referrers.js';

/** What some expressions use, themselves or through what they call. */
export interface ExpressionUses {
  /** By the key of each library that was read, those of its edges that they use. */
  edges: ReadonlyMap<number, readonly Dependency[]>;
  /** A Library with their data requirements, parameters and direct-reference codes. */
  declarations: Resource;
}

export interface ExpressionTracer {
  /** The names are looked for in `libraries`. `origins` has every member of the closure. */
  trace(
    caller: Caller,
    names: readonly string[],
    libraries: readonly Origin[],
    closure: { bindings: Bindings<Dependency>; origins: ReadonlyMap<number, Origin> },
  ): Promise<ExpressionUses>;
}

@Injectable()
export class ExpressionTracers extends ByResourceType<ExpressionTracer> {}
