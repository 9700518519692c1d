import { defineOperation } from '../../../api/rest/operation.js';
import { Reviews } from '../approvals/reviews.js';
import { ReviewStatuses } from '../review-statuses.js';
import { statusParameters } from './review-answers.js';

export const submitReview = defineOperation({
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
  uses: { reviews: Reviews, statuses: ReviewStatuses },
  async run(call, { reviews, statuses }) {
    const { caller, input } = call;
    const draft = await reviews.submit(caller, await call.target(), input.text, input.reviewer);
    return { body: statusParameters(await statuses.of(caller, draft)) };
  },
});
