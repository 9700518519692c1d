import { Injectable } from '@nestjs/common';
import type { FhirResponse } from '../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../api/rest/operation.js';
import { parameters } from '../../../api/shapes/parameters-resource.js';
import { Comments } from '../comments/comments.js';
import { commentParameter } from './review-answers.js';

const RESOLVE_COMMENT = declareOperation({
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
});

@Injectable()
export class ResolveCommentOperation {
  constructor(private readonly comments: Comments) {}

  @FhirOperation(RESOLVE_COMMENT)
  async run({ caller, target, input }: CallTo<typeof RESOLVE_COMMENT>): Promise<FhirResponse> {
    const thread = await this.comments.setResolved(caller, await target(), input.id, !input.reopen);
    return { body: parameters([commentParameter(thread)]) };
  }
}
