import { Injectable } from '@nestjs/common';
import type { FhirResponse } from '../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../api/rest/operation.js';
import { Reviews } from '../approvals/reviews.js';
import { ReviewStatuses } from '../review-statuses.js';
import { statusParameters } from './review-answers.js';

const SUBMIT_REVIEW = declareOperation({
  name: 'submit-review',
  description: 'Puts a draft in the review queue. Gives its review status.',
  permission: 'submit',
  changesState: true,
  levels: ['instance'],
  parameters: {
    text: { type: 'markdown', documentation: 'A note to the reviewers.' },
    reviewer: {
      type: 'string',
      list: true,
      documentation: 'The user name of a reviewer to assign.',
    },
  },
  returns: 'Parameters',
});

@Injectable()
export class SubmitReviewOperation {
  constructor(
    private readonly reviews: Reviews,
    private readonly statuses: ReviewStatuses,
  ) {}

  @FhirOperation(SUBMIT_REVIEW)
  async run(call: CallTo<typeof SUBMIT_REVIEW>): Promise<FhirResponse> {
    const { caller, input } = call;
    const draft = await this.reviews.submit(
      caller,
      await call.target(),
      input.text,
      input.reviewer,
    );
    return { body: statusParameters(await this.statuses.of(caller, draft)) };
  }
}
