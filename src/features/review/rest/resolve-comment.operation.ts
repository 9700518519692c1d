import { defineOperation, parameters } from '../../../api/rest/operation.js';
import { Comments } from '../comments/comments.js';
import { commentParameter } from './review-answers.js';

export const resolveComment = defineOperation({
  name: 'resolve-comment',
  description: 'Resolves a review thread, or reopens it. Its writer may, and any reviewer.',
  permission: 'comment',
  changesState: true,
  levels: ['instance'],
  parameters: {
    id: { type: 'string', required: true, documentation: 'The id of a comment in the thread.' },
    reopen: { type: 'boolean', documentation: 'Open it again instead.' },
  },
  returns: 'Parameters',
  uses: { comments: Comments },
  async run({ caller, target, input }, { comments }) {
    const thread = await comments.setResolved(caller, await target(), input.id, !input.reopen);
    return { body: parameters([commentParameter(thread)]) };
  },
});
