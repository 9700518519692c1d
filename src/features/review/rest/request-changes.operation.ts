import { Injectable } from '@nestjs/common';
import type { FhirResponse } from '../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../api/rest/operation.js';
import { Reviews } from '../approvals/reviews.js';
import { ReviewStatuses } from '../review-statuses.js';
import { DIGEST_PARAMETER } from './assessment-parameters.js';
import { statusParameters } from './review-answers.js';

const REQUEST_CHANGES = declareOperation({
  name: 'request-changes',
  description:
    'Holds a draft back until this reviewer approves it, or it is changed and submitted again. Gives its review status.',
  permission: 'approve',
  changesState: true,
  levels: ['instance'],
  parameters: {
    text: { type: 'markdown', required: true, documentation: 'What has to change.' },
    digest: DIGEST_PARAMETER,
  },
  returns: 'Parameters',
});

@Injectable()
export class RequestChangesOperation {
  constructor(
    private readonly reviews: Reviews,
    private readonly statuses: ReviewStatuses,
  ) {}

  @FhirOperation(REQUEST_CHANGES)
  async run(call: CallTo<typeof REQUEST_CHANGES>): Promise<FhirResponse> {
    const { caller, input } = call;
    const draft = await this.reviews.requestChanges(caller, await call.target(), {
      ...input,
      ifMatch: call.headers['if-match'],
    });
    return { body: statusParameters(await this.statuses.of(caller, draft)) };
  }
}
