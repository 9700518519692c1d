import { Injectable } from '@nestjs/common';
import type { Origin } from '../../../core/binding/referrers.js';
import { Inspectors, type Inspector } from '../../../core/validation/inspectors.js';
import type { Finding } from '../../../fhir/finding.js';
import type { Resource } from '../../../fhir/json.js';
import { undeclaredIn } from './declarations.js';

@Injectable()
export class TestScriptKind implements Inspector {
  constructor(inspectors: Inspectors) {
    inspectors.register(this, 'kind');
  }

  inspect(resource: Resource, { source }: Origin): Finding[] {
    return resource.resourceType === 'TestScript' ? undeclaredIn(resource, source.fhir) : [];
  }
}
