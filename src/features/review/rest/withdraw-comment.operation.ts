import { defineOperation, parameters } from '../../../api/rest/operation.js';
import { Comments } from '../comments/comments.js';
import { commentParameter } from './review-answers.js';

export const withdrawComment = defineOperation({
  name: 'withdraw-comment',
  description:
    'Takes back a comment that is not part of a released resource. Its writer may, and an admin.',
  permission: 'comment',
  changesState: true,
  levels: ['instance'],
  parameters: {
    id: { type: 'string', required: true, documentation: 'The id of the comment.' },
  },
  returns: 'Parameters',
  uses: { comments: Comments },
  async run({ caller, target, input }, { comments }) {
    const withdrawn = await comments.withdraw(caller, await target(), input.id);
    return { body: parameters([commentParameter(withdrawn)]) };
  },
});
