import { defineOperation } from '../../../api/rest/operation.js';
import { Reviews } from '../approvals/reviews.js';
import { ReviewStatuses } from '../review-statuses.js';
import { ASSESSMENT_PARAMETERS, assessmentIn } from './assessment-parameters.js';
import { statusParameters } from './review-answers.js';

export const review = defineOperation({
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
  uses: { reviews: Reviews, statuses: ReviewStatuses },
  async run(call, { reviews, statuses }) {
    const { caller, input } = call;
    const draft = await reviews.review(
      caller,
      await call.target(),
      assessmentIn(call, input.reviewDate),
    );
    return { body: statusParameters(await statuses.of(caller, draft)) };
  },
});
