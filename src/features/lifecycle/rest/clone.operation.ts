import { Injectable } from '@nestjs/common';
import { BundleEntries } from '../../../api/rest/bundles.js';
import type { FhirResponse } from '../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../api/rest/operation.js';
import { Drafter } from '../drafter.js';
import { lifecycleResponse } from './lifecycle-response.js';

const CLONE = declareOperation({
  name: 'clone',
  description: 'Copies an artifact and its children as drafts under new urls.',
  permission: 'edit',
  changesState: true,
  levels: ['instance'],
  parameters: {
    version: { type: 'string', required: true, documentation: 'The version of the copies.' },
    url: {
      type: 'uri',
      documentation:
        'The url of the copy. By default one is made up. On a type, name the original with canonical.',
    },
  },
  returns: 'Bundle',
});

@Injectable()
export class CloneOperation {
  constructor(
    private readonly drafter: Drafter,
    private readonly entries: BundleEntries,
  ) {}

  @FhirOperation(CLONE)
  async run(call: CallTo<typeof CLONE>): Promise<FhirResponse> {
    const { caller, input } = call;
    return lifecycleResponse(
      this.entries,
      call,
      201,
      await this.drafter.clone(caller, await call.target(), input.version, input.url),
    );
  }
}
