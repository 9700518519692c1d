import { Injectable } from '@nestjs/common';
import { BundleEntries } from '../../../api/rest/bundles.js';
import type { FhirResponse } from '../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../api/rest/operation.js';
import { NotSupported } from '../../../fhir/errors.js';
import { RELEASE_OPTIONS } from '../release-options.js';
import { Releaser } from '../releaser.js';
import { lifecycleResponse } from './lifecycle-response.js';

const RELEASE = declareOperation({
  name: 'release',
  description:
    'Makes a draft and its children active, if every gate is met. From then on their content never changes.',
  permission: 'release',
  changesState: true,
  levels: ['instance'],
  parameters: {
    ...RELEASE_OPTIONS,
    latestFromTxServer: {
      type: 'boolean',
      documentation: 'Only false: no terminology server is ever asked.',
    },
  },
  returns: 'Bundle',
});

@Injectable()
export class ReleaseOperation {
  constructor(
    private readonly releaser: Releaser,
    private readonly entries: BundleEntries,
  ) {}

  @FhirOperation(RELEASE)
  async run(call: CallTo<typeof RELEASE>): Promise<FhirResponse> {
    const { latestFromTxServer, ...options } = call.input;
    if (latestFromTxServer)
      throw new NotSupported(
        'latestFromTxServer can only be false: Canonry asks no terminology server.',
      );
    return lifecycleResponse(
      this.entries,
      call,
      200,
      await this.releaser.release(call.caller, await call.target(), {
        ...options,
        ifMatch: call.headers['if-match'],
      }),
    );
  }
}
