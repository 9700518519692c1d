import { Injectable } from '@nestjs/common';
import type { FhirResponse } from '../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../api/rest/operation.js';
import { parameters } from '../../../api/shapes/parameters-resource.js';
import { COMMENT_TYPES } from '../comments/comment.js';
import { Comments } from '../comments/comments.js';

const COMMENT = declareOperation({
  name: 'comment',
  description:
    "Adds a comment, which is no edit. A review comment opens a thread. Gives the comment's id.",
  permission: 'comment',
  changesState: true,
  levels: ['instance'],
  parameters: {
    type: { type: 'code', choices: COMMENT_TYPES, documentation: 'Needed, except in a reply.' },
    text: { type: 'markdown', required: true, documentation: 'What there is to say.' },
    target: {
      type: 'uri',
      list: true,
      documentation: 'An element (#Library.description) or lines (#Library.content[0]:12-14).',
    },
    reference: { type: 'uri', list: true, documentation: 'Something that supports it.' },
    replyTo: { type: 'string', documentation: 'The id of a comment in the thread to answer.' },
  },
  returns: 'Parameters',
});

@Injectable()
export class CommentOperation {
  constructor(private readonly comments: Comments) {}

  @FhirOperation(COMMENT)
  async run({ caller, target, input }: CallTo<typeof COMMENT>): Promise<FhirResponse> {
    const { id } = await this.comments.add(caller, await target(), {
      ...input,
      targets: input.target,
      references: input.reference,
    });
    return { body: parameters([{ name: 'id', valueString: id }]) };
  }
}
