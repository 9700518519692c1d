import { Injectable } from '@nestjs/common';
import type { FhirResponse } from '../../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../../api/rest/operation.js';
import { parameters } from '../../../../api/shapes/parameters-resource.js';
import { partsOf } from '../../../../api/shapes/shape.js';
import { ItemCount } from '../item-count.shape.js';
import { ItemCounter } from '../item-counter.js';

const COUNT_ITEMS = declareOperation({
  name: 'count-items',
  description: "Counts a Questionnaire's items.",
  permission: 'read',
  changesState: false,
  levels: ['instance'],
  types: ['Questionnaire'],
  parameters: {},
  returns: 'Parameters',
});

@Injectable()
export class CountItemsOperation {
  constructor(private readonly counter: ItemCounter) {}

  @FhirOperation(COUNT_ITEMS)
  async run({ target }: CallTo<typeof COUNT_ITEMS>): Promise<FhirResponse> {
    return { body: parameters(partsOf(ItemCount, await this.counter.count(await target()))) };
  }
}
