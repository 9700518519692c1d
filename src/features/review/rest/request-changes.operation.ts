import { defineOperation } from '../../../api/rest/operation.js';
import { Reviews } from '../approvals/reviews.js';
import { ReviewStatuses } from '../review-statuses.js';
import { DIGEST_PARAMETER } from './assessment-parameters.js';
import { statusParameters } from './review-answers.js';

export const requestChanges = defineOperation({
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
  uses: { reviews: Reviews, statuses: ReviewStatuses },
  async run(call, { reviews, statuses }) {
    const { caller, input } = call;
    const draft = await reviews.requestChanges(caller, await call.target(), {
      ...input,
      ifMatch: call.headers['if-match'],
    });
    return { body: statusParameters(await statuses.of(caller, draft)) };
  },
});
