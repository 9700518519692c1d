import { Injectable } from '@nestjs/common';
import { BundleEntries } from '../../../api/rest/bundles.js';
import type { FhirResponse } from '../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../api/rest/operation.js';
import { DRAFT_OPTIONS, Drafter } from '../drafter.js';
import { lifecycleResponse } from './lifecycle-response.js';

const DRAFT = declareOperation({
  name: 'draft',
  description: 'Starts the next version of a released artifact and its children.',
  permission: 'edit',
  changesState: true,
  levels: ['instance'],
  parameters: {
    version: {
      type: 'string',
      required: true,
      documentation: 'The version of the new drafts, used as given.',
    },
    ...DRAFT_OPTIONS,
  },
  returns: 'Bundle',
});

@Injectable()
export class DraftOperation {
  constructor(
    private readonly drafter: Drafter,
    private readonly entries: BundleEntries,
  ) {}

  @FhirOperation(DRAFT)
  async run(call: CallTo<typeof DRAFT>): Promise<FhirResponse> {
    const { caller, input } = call;
    return lifecycleResponse(
      this.entries,
      call,
      201,
      await this.drafter.draft(caller, await call.target(), input.version, input),
    );
  }
}
