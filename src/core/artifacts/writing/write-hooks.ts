import { Injectable } from '@nestjs/common';
import type { Finding } from '../../../fhir/finding.js';
import type { Resource } from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import type { Caller } from '../../access/permissions.js';
import { OrderedHooks } from '../ordered-hooks.js';
import type { StoredResource } from '../stored-resource.js';

export interface Written {
  stored: StoredResource;
  /** The revision before, unless there was none or it was a deletion. */
  previous: StoredResource | undefined;
  /** As stored, with its id and meta. */
  resource: Resource;
}

/** How a feature takes part in the one write path. */
export interface WriteHook {
  /** Takes out of an incoming resource what a read had added. The resource is not checked yet. */
  normalize?(resource: Resource): Promise<Resource>;
  /** Checks a resource whose structure is readable. An error refuses a write, but not an import. */
  check?(resource: Resource, fhir: FhirRelease): Finding[];
  /** The resource without what a tool derives from the rest. Only this decides who wrote it. */
  authoredPart?(resource: Resource): Resource;
  /** Runs in the write's transaction before a draft gets another url, and may refuse that. */
  beforeUrlChange?(draft: StoredResource, url: string | null, caller: Caller): Promise<void>;
  /** Runs in the write's transaction, and may not refuse it. */
  written?(change: Written): Promise<void>;
  /** `stored` is the resource as it was. */
  deleted?(stored: StoredResource, caller: Caller): Promise<void>;
}

@Injectable()
export class WriteHooks extends OrderedHooks<WriteHook> {}
