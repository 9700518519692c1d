import { defineOperation } from '../../../api/rest/operation.js';
import { ReviewStatuses } from '../review-statuses.js';
import { statusParameters } from './review-answers.js';

export const reviewStatus = defineOperation({
  name: 'review-status',
  description: 'Gives the review state, the approvals, and each release gate, met or not.',
  permission: 'read',
  changesState: false,
  levels: ['instance'],
  parameters: {},
  returns: 'Parameters',
  uses: { statuses: ReviewStatuses },
  async run({ caller, target }, { statuses }) {
    return { body: statusParameters(await statuses.of(caller, await target())) };
  },
});
