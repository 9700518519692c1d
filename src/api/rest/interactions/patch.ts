import { Injectable } from '@nestjs/common';
import { ResourcePatcher } from '../../../core/artifacts/writing/resource-patcher.js';
import { Search } from '../../../core/search/search.js';
import { Database } from '../../../core/storage/database.js';
import { NotFound } from '../../../fhir/errors.js';
import { syntaxOf } from '../../../fhir/text/media-type.js';
import type { FhirResponse } from '../exchange.js';
import { demandKnownParameters } from '../query-string.js';
import { ResourcePresenter } from '../resource-presenter.js';
import { FhirInteraction, type Call } from '../route.js';
import { criteriaIn } from './write.js';

@Injectable()
export class PatchInteraction {
  constructor(
    private readonly database: Database,
    private readonly patcher: ResourcePatcher,
    private readonly search: Search,
    private readonly presenter: ResourcePresenter,
  ) {}

  @FhirInteraction({
    forms: ['PATCH TYPE/ID', 'PATCH TYPE'],
    permission: 'edit',
    summary: 'Applies a JSON Patch or a FHIRPath Patch, under the rules of an update.',
    interactions: ['patch'],
  })
  async patch(call: Call): Promise<FhirResponse> {
    const { caller, fhir, type, id, query, payload, headers } = call;
    if (id !== '') demandKnownParameters(query, [], 'A patch');
    const document = await (syntaxOf(payload.contentType ?? '') === 'xml'
      ? payload.resource()
      : payload.json());
    const result = await this.database.write(async () => {
      const address =
        id === '' ? await this.search.findOnly(caller, fhir, type, criteriaIn(query)) : call;
      if (address === undefined) throw new NotFound(`No ${type} matches the search.`);
      return this.patcher.patch(caller, address, document, headers['if-match']);
    });
    return this.presenter.written(result);
  }
}
