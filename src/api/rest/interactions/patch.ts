import { ResourcePatcher } from '../../../core/artifacts/resource-patcher.js';
import { Search } from '../../../core/search/search.js';
import { Database } from '../../../core/storage/database.js';
import { NotFound } from '../../../fhir/errors.js';
import { syntaxOf } from '../../../fhir/media-type.js';
import { demandKnownParameters } from '../query-string.js';
import { ResourcePresenter } from '../resource-presenter.js';
import { defineRoute } from '../route.js';
import { criteriaIn } from './write.js';

export const patch = defineRoute({
  forms: ['PATCH TYPE/ID', 'PATCH TYPE'],
  permission: 'edit',
  summary: 'Applies a JSON Patch or a FHIRPath Patch, under the rules of an update.',
  interactions: ['patch'],
  uses: {
    database: Database,
    patcher: ResourcePatcher,
    search: Search,
    presenter: ResourcePresenter,
  },
  async handle(call, { database, patcher, search, presenter }) {
    const { caller, fhir, type, id, query, payload, headers } = call;
    if (id !== '') demandKnownParameters(query, [], 'A patch');
    const document = await (syntaxOf(payload.contentType ?? '') === 'xml'
      ? payload.resource()
      : payload.json());
    const result = await database.write(async () => {
      const address =
        id === '' ? await search.findOnly(caller, fhir, type, criteriaIn(query)) : call;
      if (address === undefined) throw new NotFound(`No ${type} matches the search.`);
      return patcher.patch(caller, address, document, headers['if-match']);
    });
    return presenter.written(result);
  },
});
