import { Injectable } from '@nestjs/common';
import { BundleEntries } from '../../../api/rest/bundles.js';
import type { FhirResponse } from '../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../api/rest/operation.js';
import { Retirer } from '../retirer.js';
import { lifecycleResponse } from './lifecycle-response.js';

const RETIRE = declareOperation({
  name: 'retire',
  description:
    'Retires an active artifact and its children, and warns of active dependents. Only status and date change.',
  permission: 'retire',
  changesState: true,
  levels: ['instance'],
  parameters: { text: { type: 'markdown', documentation: 'The reason, kept in the audit log.' } },
  returns: 'Bundle',
});

@Injectable()
export class RetireOperation {
  constructor(
    private readonly retirer: Retirer,
    private readonly entries: BundleEntries,
  ) {}

  @FhirOperation(RETIRE)
  async run(call: CallTo<typeof RETIRE>): Promise<FhirResponse> {
    const { caller, input } = call;
    return lifecycleResponse(
      this.entries,
      call,
      200,
      await this.retirer.retire(caller, await call.target(), input.text, call.headers['if-match']),
    );
  }
}
