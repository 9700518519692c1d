import { Injectable } from '@nestjs/common';
import { WriteHooks, type WriteHook } from '../../../core/artifacts/writing/write-hooks.js';
import type { Finding } from '../../../fhir/finding.js';
import type { Resource } from '../../../fhir/json.js';
import { flagsOf } from './flags.js';
import { statisticsOf } from './statistics.js';

/** Tells whoever writes or validates an Evidence where its numbers contradict each other. */
@Injectable()
export class EvidenceKind implements WriteHook {
  constructor(hooks: WriteHooks) {
    hooks.register(this, 'kind');
  }

  check(resource: Resource): Finding[] {
    return resource.resourceType === 'Evidence' ? statisticsOf(resource).flatMap(flagsOf) : [];
  }
}
