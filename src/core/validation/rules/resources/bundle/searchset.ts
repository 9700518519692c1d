import { asObject } from '../../../../../fhir/json.js';
import type { ElementNode } from '../../../element-node.js';
import { eitherOf } from '../../../finding-collector.js';
import type { Rule } from '../../rule.js';
import { textOf } from '../node-values.js';
import { reporterOf } from '../../reporter.js';
import { entriesOf } from './entries.js';

/** The types that were searched for, as far as the self link tells. */
function searchedTypesOf(bundle: ElementNode): string[] {
  const self = bundle.childrenNamed('link').find((link) => textOf(link, 'relation') === 'self');
  const [path = '', query] = (textOf(self, 'url') ?? '').split('?', 2);
  const parameters = new URLSearchParams(query);
  // An operation or a named query may return anything, and `_contained` returns containers.
  if (path.includes('$') || parameters.has('_query') || parameters.has('_contained')) return [];
  const last =
    path
      .replace(/\/_search$/, '')
      .split('/')
      .at(-1) ?? '';
  const types = bundle.definitions.isResourceType(last)
    ? [last]
    : parameters.getAll('_type').flatMap((list) => list.split(','));
  return types.every((type) => bundle.definitions.isResourceType(type)) ? [...new Set(types)] : [];
}

export const checkSearchset: Rule = (bundle, context) => {
  if (textOf(bundle, 'type') !== 'searchset') return;
  const report = reporterOf(context, 'bundle-search');
  const types = searchedTypesOf(bundle);
  for (const { node, resource } of entriesOf(bundle).all) {
    const mode = asObject(node.object?.search)?.mode;
    if (resource === undefined || mode === undefined) continue;
    if (mode === 'outcome') {
      if (resource.type !== 'OperationOutcome')
        report(
          resource,
          `An entry with the mode outcome holds an OperationOutcome, not a ${resource.type}.`,
        );
      continue;
    }
    if (textOf(resource, 'id') === undefined)
      report(resource, 'A resource that a search finds has an id.');
    if (mode === 'match' && types.length > 0 && !types.includes(resource.type))
      report(resource, `The search is for ${eitherOf(types)}, so a ${resource.type} is no match.`);
  }
};
