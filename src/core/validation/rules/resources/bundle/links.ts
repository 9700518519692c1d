import { quoted } from '../../../../../fhir/finding.js';
import type { ElementNode } from '../../../element-node.js';
import type { Rule } from '../../rule.js';
import { isAbsoluteUri } from '../addresses.js';
import { repeatsAmong, textOf } from '../node-values.js';
import { reporterOf } from '../../reporter.js';
import { entriesOf, type Entry } from './entries.js';

const PAGING = /^(first|prev|previous|next|last)$/;

const relationOf = (link: ElementNode): string => textOf(link, 'relation') ?? '';

/** The entry that a link to a stylesheet names. */
export function stylesheetOf(link: ElementNode, bundle: ElementNode): Entry | undefined {
  const [entries, url] = [entriesOf(bundle), textOf(link, 'url')];
  if (relationOf(link) !== 'stylesheet' || url === undefined) return undefined;
  return entries.resolve(url, entries.all[0])[0] ?? entries.withTypeAndId(url);
}

export const checkLinks: Rule = (bundle, context) => {
  const report = reporterOf(context, 'bundle-link');
  const [links, type] = [bundle.childrenNamed('link'), textOf(bundle, 'type')];
  for (const [link, relation] of repeatsAmong(links, relationOf)) {
    if (relation === 'self' || PAGING.test(relation))
      report(link, `A Bundle can have only one ${quoted(relation)} link.`);
  }
  for (const link of links) {
    const [relation, url] = [relationOf(link), textOf(link, 'url')];
    if (PAGING.test(relation) && type !== 'searchset' && type !== 'history')
      report(link, `Only a searchset or a history has pages, and so a ${quoted(relation)} link.`);
    const isOwnStylesheet = type === 'document' && relation === 'stylesheet';
    if (isOwnStylesheet && url !== undefined && !isAbsoluteUri(url) && !stylesheetOf(link, bundle))
      report(link, `The stylesheet ${quoted(url)} is no entry of the document.`);
  }
};
