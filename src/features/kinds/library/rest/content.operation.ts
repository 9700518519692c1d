import { defineOperation } from '../../../../api/rest/operation.js';
import { ResourceBodies } from '../../../../core/artifacts/resource-bodies.js';
import { contentOf } from '../attachments.js';

export const content = defineOperation({
  name: 'content',
  description:
    "Gives one attachment's decoded bytes: by default the CQL, else the first that has data.",
  permission: 'read',
  changesState: false,
  levels: ['instance'],
  types: ['Library'],
  parameters: {
    contentType: {
      type: 'code',
      documentation: 'The media type of the attachment, such as application/elm+json.',
    },
    index: { type: 'integer', documentation: 'Its place in Library.content, from 0.' },
  },
  returns: 'Binary',
  uses: { bodies: ResourceBodies },
  async run({ target, input }, { bodies }) {
    const library = await target();
    return {
      content: contentOf(await bodies.resourceOf(library), input, library),
      revision: library,
      headers: { 'cache-control': 'no-store' },
    };
  },
});
