import { Injectable } from '@nestjs/common';
import { BundleEntries } from '../../../api/rest/bundles.js';
import type { FhirResponse } from '../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../api/rest/operation.js';
import { NotSupported } from '../../../fhir/errors.js';
import { VERSION_BEHAVIORS } from '../../review/index.js';
import { EXPERIMENTAL_BEHAVIORS } from '../release-warnings.js';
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
    version: {
      type: 'string',
      documentation:
        "By default the draft's own, less a trailing -draft. Beside url, it picks the draft instead.",
    },
    versionBehavior: {
      type: 'code',
      choices: VERSION_BEHAVIORS,
      documentation: 'Whether version only fills a gap, must match, or overrides.',
    },
    requireVersionSpecificReferences: {
      type: 'boolean',
      documentation: 'Refuse if a reference names no exact version, and no manifest pins it.',
    },
    requireActiveReferences: {
      type: 'boolean',
      documentation: 'Refuse if a dependency is retired.',
    },
    latestFromTxServer: {
      type: 'boolean',
      documentation: 'Only false: no terminology server is ever asked.',
    },
    experimentalBehavior: {
      type: 'code',
      choices: EXPERIMENTAL_BEHAVIORS,
      documentation: 'If it needs something experimental, and is not so itself. By default none.',
    },
    releaseDate: { type: 'dateTime', documentation: "The artifacts' date. By default, now." },
    releaseLabel: { type: 'string', documentation: 'Kept in the extension artifact-releaseLabel.' },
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
