import { Injectable } from '@nestjs/common';
import type { FhirResponse } from '../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../api/rest/operation.js';
import { parameters } from '../../../api/shapes/parameters-resource.js';
import { Comments } from '../comments/comments.js';
import { commentParameter } from './review-answers.js';

const WITHDRAW_COMMENT = declareOperation({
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
});

@Injectable()
export class WithdrawCommentOperation {
  constructor(private readonly comments: Comments) {}

  @FhirOperation(WITHDRAW_COMMENT)
  async run({ caller, target, input }: CallTo<typeof WITHDRAW_COMMENT>): Promise<FhirResponse> {
    const withdrawn = await this.comments.withdraw(caller, await target(), input.id);
    return { body: parameters([commentParameter(withdrawn)]) };
  }
}
