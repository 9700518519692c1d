import { Injectable } from '@nestjs/common';
import type { FhirResponse } from '../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../api/rest/operation.js';
import { ReviewStatuses } from '../review-statuses.js';
import { statusParameters } from './review-answers.js';

const REVIEW_STATUS = declareOperation({
  name: 'review-status',
  description: 'Gives the review state, the approvals, and each release gate, met or not.',
  permission: 'read',
  changesState: false,
  levels: ['instance'],
  parameters: {},
  returns: 'Parameters',
});

@Injectable()
export class ReviewStatusOperation {
  constructor(private readonly statuses: ReviewStatuses) {}

  @FhirOperation(REVIEW_STATUS)
  async run({ caller, target }: CallTo<typeof REVIEW_STATUS>): Promise<FhirResponse> {
    return { body: statusParameters(await this.statuses.of(caller, await target())) };
  }
}
