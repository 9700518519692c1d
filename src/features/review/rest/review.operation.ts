import { Injectable } from '@nestjs/common';
import type { FhirResponse } from '../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../api/rest/operation.js';
import { Reviews } from '../approvals/reviews.js';
import { ReviewStatuses } from '../review-statuses.js';
import { ASSESSMENT_PARAMETERS, assessmentIn } from './assessment-parameters.js';
import { statusParameters } from './review-answers.js';

const REVIEW = declareOperation({
  name: 'review',
  description:
    'Puts on record that a reviewer has looked at a draft, with no verdict. Gives its review status.',
  permission: 'approve',
  changesState: true,
  levels: ['instance'],
  parameters: {
    reviewDate: { type: 'date', documentation: 'Noted in the audit log.' },
    ...ASSESSMENT_PARAMETERS,
  },
  returns: 'Parameters',
});

@Injectable()
export class ReviewOperation {
  constructor(
    private readonly reviews: Reviews,
    private readonly statuses: ReviewStatuses,
  ) {}

  @FhirOperation(REVIEW)
  async run(call: CallTo<typeof REVIEW>): Promise<FhirResponse> {
    const { caller, input } = call;
    const draft = await this.reviews.review(
      caller,
      await call.target(),
      assessmentIn(call, input.reviewDate),
    );
    return { body: statusParameters(await this.statuses.of(caller, draft)) };
  }
}
