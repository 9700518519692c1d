import { Injectable } from '@nestjs/common';
import type { FhirResponse } from '../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../api/rest/operation.js';
import { parameters } from '../../../api/shapes/parameters-resource.js';
import { Comments } from '../comments/comments.js';
import { commentParameter } from './review-answers.js';

const COMMENTS = declareOperation({
  name: 'comments',
  description: 'Lists the comments inside an artifact and those made on it here, oldest first.',
  permission: 'read',
  changesState: false,
  levels: ['instance'],
  parameters: {},
  returns: 'Parameters',
});

@Injectable()
export class CommentsOperation {
  constructor(private readonly comments: Comments) {}

  @FhirOperation(COMMENTS)
  async run({ caller, target }: CallTo<typeof COMMENTS>): Promise<FhirResponse> {
    const listed = await this.comments.listAll(caller, [await target()]);
    return { body: parameters(listed.flat().map(commentParameter)) };
  }
}
