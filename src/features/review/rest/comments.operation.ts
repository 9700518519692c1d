import { defineOperation, parameters } from '../../../api/rest/operation.js';
import { Comments } from '../comments/comments.js';
import { commentParameter } from './review-answers.js';

export const comments = defineOperation({
  name: 'comments',
  description: 'Lists the comments inside an artifact and those made on it here, oldest first.',
  permission: 'read',
  changesState: false,
  levels: ['instance'],
  parameters: {},
  returns: 'Parameters',
  uses: { service: Comments },
  async run({ caller, target }, { service }) {
    const listed = await service.listAll(caller, [await target()]);
    return { body: parameters(listed.flat().map(commentParameter)) };
  },
});
