import { Injectable } from '@nestjs/common';
import { Settings } from '../../../settings.js';
import { capabilityStatement } from '../description/capability-statement.js';
import type { FhirResponse } from '../exchange.js';
import { choiceValue, demandKnownParameters } from '../query-string.js';
import { subsetted } from '../resource-presenter.js';
import { FhirInteraction, type Call } from '../route.js';
import { Router } from '../router.js';

@Injectable()
export class MetadataInteraction {
  constructor(
    private readonly router: Router,
    private readonly settings: Settings,
  ) {}

  @FhirInteraction({
    forms: ['GET metadata'],
    permission: 'public',
    summary: 'Gives the CapabilityStatement.',
  })
  metadata(call: Call): FhirResponse {
    demandKnownParameters(call.query, ['mode'], 'metadata');
    choiceValue(call.query, 'mode', ['full', 'normative']);
    return { body: subsetted(call, capabilityStatement(call, this.router, this.settings)) };
  }
}
