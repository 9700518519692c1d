import { quoted } from '../../../../../fhir/finding.js';
import type { ElementNode } from '../../../element-node.js';
import type { Rule, RuleContext } from '../../rule.js';
import { restfulPartsOf } from '../addresses.js';
import { narrativeMarkupOf } from '../elements/narrative-markup.js';
import { textOf } from '../node-values.js';
import { reporterOf } from '../../reporter.js';
import { entriesOf, type Entries, type Entry } from './entries.js';
import { stylesheetOf } from './links.js';

/** The references of a Composition or a MessageHeader whose targets must travel with it. */
const INCLUDED = new Set([
  ...['subject', 'encounter', 'author', 'custodian', 'attester.party', 'event.detail']
    .concat(['section.author', 'section.focus', 'section.entry'])
    .map((path) => `Composition.${path}`),
  'MessageHeader.focus',
]);
const URI_TYPES = new Set(['uri', 'url', 'canonical']);

/** Visits what is in an entry. A Bundle in there resolves its references by itself. */
function visitInside(node: ElementNode, visit: (node: ElementNode) => void): void {
  if (node.type === 'Bundle') return;
  visit(node);
  for (const child of node.children) visitInside(child, visit);
}

function mustBeIncluded(node: ElementNode, reference: string, first: Entry | undefined): boolean {
  const element = node.parent?.type === 'CodeableReference' ? node.parent : node;
  if (node.resource !== first?.resource) return false;
  if (!INCLUDED.has(`${element.parent?.type ?? ''}.${element.name}`)) return false;
  // An artifact is published, and need not be copied into each document.
  return !node.definitions.isCanonicalType(restfulPartsOf(reference, node.definitions)?.type ?? '');
}

function notIncluded(reference: string, type: string, entries: Entries): string {
  const fullUrl = entries.withTypeAndId(reference)?.fullUrl;
  const advice =
    fullUrl === undefined
      ? ''
      : ` An entry has that type and id, but a reference goes by fullUrl: write ${quoted(fullUrl)}.`;
  return `${quoted(reference)} leads to no entry, and a ${type} must include it.${advice}`;
}

/** The entries that each entry names, or is named by. */
function neighboursIn(entries: Entries): Map<Entry, Entry[]> {
  const neighbours = new Map(entries.all.map((entry): [Entry, Entry[]] => [entry, []]));
  for (const entry of entries.all) {
    const link = (address: string) => {
      const [target] = address.startsWith('#') ? [] : entries.resolve(address, entry);
      if (target === undefined) return;
      neighbours.get(entry)?.push(target);
      neighbours.get(target)?.push(entry);
    };
    if (entry.resource === undefined) continue;
    visitInside(entry.resource, (node) => {
      const { type, name, value } = node;
      if (typeof value !== 'string') return;
      if (type === 'xhtml') narrativeMarkupOf(node).links.forEach(link);
      else if (name === 'reference' || URI_TYPES.has(type)) link(value);
    });
  }
  return neighbours;
}

function checkReach(bundle: ElementNode, type: string, context: RuleContext): void {
  const entries = entriesOf(bundle);
  const [first] = entries.all;
  if (first?.resource?.type !== (type === 'document' ? 'Composition' : 'MessageHeader')) return;
  const stylesheets = bundle.childrenNamed('link').flatMap((it) => stylesheetOf(it, bundle) ?? []);
  const neighbours = neighboursIn(entries);
  const reached = new Set([first, ...stylesheets]);
  for (const entry of reached) for (const next of neighbours.get(entry) ?? []) reached.add(next);
  for (const entry of entries.all) {
    if (reached.has(entry) || entry.resource === undefined) continue;
    reporterOf(context, 'bundle-unreachable')(
      entry.node,
      `No chain of references connects this ${entry.resource.type} with the ${first.resource.type}.`,
      type === 'document' ? 'error' : 'warning',
    );
  }
}

export const checkEntryReferences: Rule = (bundle, context) => {
  const report = reporterOf(context, 'bundle-reference', 'not-found');
  const [entries, type = ''] = [entriesOf(bundle), textOf(bundle, 'type')];
  if (type === 'history') return;
  const isSelfContained = type === 'document' || type === 'message';
  for (const entry of entries.all) {
    if (entry.resource === undefined) continue;
    visitInside(entry.resource, (node) => {
      const reference = node.type === 'Reference' ? textOf(node, 'reference') : undefined;
      if (reference === undefined || reference.startsWith('#')) return;
      const { length } = entries.resolve(reference, entry);
      if (length > 1)
        report(
          node,
          `${quoted(reference)} leads to ${length} entries. Name one version with /_history/.`,
        );
      else if (length === 0 && isSelfContained && mustBeIncluded(node, reference, entries.all[0]))
        report(node, notIncluded(reference, type, entries));
    });
  }
  if (isSelfContained) checkReach(bundle, type, context);
};
