import { defineOperation } from '../../../api/rest/operation.js';
import { Reviews } from '../approvals/reviews.js';
import { ReviewStatuses } from '../review-statuses.js';
import { ASSESSMENT_PARAMETERS, assessmentIn } from './assessment-parameters.js';
import { statusParameters } from './review-answers.js';

export const approve = defineOperation({
  name: 'approve',
  description:
    'Approves a draft and its children as they stand; any edit voids that. Honours If-Match. Gives its review status.',
  permission: 'approve',
  changesState: true,
  levels: ['instance'],
  parameters: {
    approvalDate: { type: 'date', documentation: 'Noted in the audit log.' },
    ...ASSESSMENT_PARAMETERS,
  },
  returns: 'Parameters',
  uses: { reviews: Reviews, statuses: ReviewStatuses },
  async run(call, { reviews, statuses }) {
    const { caller, input } = call;
    const draft = await reviews.approve(
      caller,
      await call.target(),
      assessmentIn(call, input.approvalDate),
    );
    return { body: statusParameters(await statuses.of(caller, draft)) };
  },
});
