import { Injectable } from '@nestjs/common';
import type { FhirResponse } from '../../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../../api/rest/operation.js';
import { ModelInfos } from '../models/model-infos.js';

const MODEL_INFO = declareOperation({
  name: 'model-info',
  description: 'Gives a ModelInfo document, found by the name and version inside it.',
  permission: 'read',
  changesState: false,
  levels: ['type'],
  types: ['Library'],
  parameters: {
    name: { type: 'string', required: true, documentation: "The model's name, such as FHIR." },
    version: { type: 'string', documentation: "The model's version. By default, the latest." },
    format: {
      type: 'code',
      choices: ['xml', 'json'],
      documentation: 'By default XML, if that is stored. A format that is not stored is converted.',
    },
    url: { type: 'uri', documentation: 'The Library to take it from, if several hold it.' },
  },
  returns: 'Binary',
});

@Injectable()
export class ModelInfoOperation {
  constructor(private readonly models: ModelInfos) {}

  @FhirOperation(MODEL_INFO)
  async run({ caller, fhir, input }: CallTo<typeof MODEL_INFO>): Promise<FhirResponse> {
    const model = await this.models.find(caller, fhir, input);
    return {
      content: await this.models.documentOf(model, input.format),
      revision: model.library,
      headers: { 'cache-control': 'no-store' },
    };
  }
}
