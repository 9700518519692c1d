import { Injectable } from '@nestjs/common';
import type { FhirResponse } from '../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../api/rest/operation.js';
import { Reviews } from '../approvals/reviews.js';
import { AssessmentAnswers } from './assessment-answers.js';
import { ASSESSMENT_PARAMETERS, assessmentIn } from './assessment-parameters.js';

const REVIEW = declareOperation({
  name: 'review',
  description:
    'Puts on record that a reviewer has looked at a draft, with no verdict. Gives its review status.',
  permission: 'approve',
  changesState: true,
  levels: ['instance'],
  parameters: {
    reviewDate: {
      type: 'date',
      documentation: 'Becomes the lastReviewDate of the release, if the approvals come after it.',
    },
    ...ASSESSMENT_PARAMETERS,
  },
  returns: 'Parameters',
});

@Injectable()
export class ReviewOperation {
  constructor(
    private readonly reviews: Reviews,
    private readonly answers: AssessmentAnswers,
  ) {}

  @FhirOperation(REVIEW)
  async run(call: CallTo<typeof REVIEW>): Promise<FhirResponse> {
    const { caller, input } = call;
    const draft = await this.reviews.review(
      caller,
      await call.target(),
      assessmentIn(call, input.reviewDate),
    );
    return this.answers.of(call, draft, 'review');
  }
}
