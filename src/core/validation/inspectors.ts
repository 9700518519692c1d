import { Injectable } from '@nestjs/common';
import type { Finding } from '../../fhir/finding.js';
import type { Resource } from '../../fhir/json.js';
import type { Caller } from '../access/permissions.js';
import { OrderedHooks } from '../artifacts/ordered-hooks.js';
import type { Origin } from '../binding/referrers.js';

/** A kind's checks that belong with the profiles: their findings are shown, and never refuse a draft. */
export interface Inspector {
  /** `origin` is where the resource's references are bound from. */
  inspect(resource: Resource, origin: Origin, caller: Caller): Finding[] | Promise<Finding[]>;
}

@Injectable()
export class Inspectors extends OrderedHooks<Inspector> {}
