import { Injectable } from '@nestjs/common';
import type { FhirResponse } from '../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../api/rest/operation.js';
import { Reviews } from '../approvals/reviews.js';
import { AssessmentAnswers } from './assessment-answers.js';
import { ASSESSMENT_PARAMETERS, assessmentIn } from './assessment-parameters.js';

const APPROVE = declareOperation({
  name: 'approve',
  description:
    'Approves a draft and its children as they stand; any edit voids that. Honours If-Match. Gives its review status.',
  permission: 'approve',
  changesState: true,
  levels: ['instance'],
  parameters: {
    approvalDate: { type: 'date', documentation: 'Becomes the approvalDate of the release.' },
    ...ASSESSMENT_PARAMETERS,
  },
  returns: 'Parameters',
});

@Injectable()
export class ApproveOperation {
  constructor(
    private readonly reviews: Reviews,
    private readonly answers: AssessmentAnswers,
  ) {}

  @FhirOperation(APPROVE)
  async run(call: CallTo<typeof APPROVE>): Promise<FhirResponse> {
    const { caller, input } = call;
    const draft = await this.reviews.approve(
      caller,
      await call.target(),
      assessmentIn(call, input.approvalDate),
    );
    return this.answers.of(call, draft, 'approve');
  }
}
