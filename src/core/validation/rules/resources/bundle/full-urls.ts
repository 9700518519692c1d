import { quoted } from '../../../../../fhir/finding.js';
import { asObject } from '../../../../../fhir/json.js';
import type { ElementNode } from '../../../element-node.js';
import type { Rule } from '../../rule.js';
import { isAbsoluteUri, restfulPartsOf } from '../addresses.js';
import { textOf } from '../node-values.js';
import { reporterOf } from '../../reporter.js';
import { entriesOf, type Entry } from './entries.js';

/** R5 has the invariant bdl-15 for this. */
function needsFullUrl({ node }: Entry, bundle: ElementNode): boolean {
  const { request, search } = node.object ?? {};
  return (
    bundle.definitions.fhir !== 'r5' &&
    !/^(transaction|batch)/.test(textOf(bundle, 'type') ?? '') &&
    asObject(request)?.method !== 'POST' &&
    asObject(search)?.mode !== 'outcome'
  );
}

function faultOf(entry: Entry, bundle: ElementNode): string | undefined {
  const { fullUrl, resource } = entry;
  if (fullUrl === undefined) {
    return resource && needsFullUrl(entry, bundle)
      ? 'This entry needs a fullUrl. If its resource has no address, use urn:uuid: and a new UUID.'
      : undefined;
  }
  if (!isAbsoluteUri(fullUrl)) return `The fullUrl ${quoted(fullUrl)} must be absolute.`;
  const named = restfulPartsOf(fullUrl, bundle.definitions);
  const id = textOf(resource, 'id');
  if (!named || !resource || (named.type === resource.type && named.id === id)) return undefined;
  // The body of a patch is not the resource that it changes.
  if (asObject(entry.node.object?.request)?.method === 'PATCH') return undefined;
  const actual =
    id === undefined ? `a ${resource.type} without an id` : quoted(`${resource.type}/${id}`);
  return `The fullUrl ends in ${named.type}/${named.id}, but the resource is ${actual}.`;
}

export const checkFullUrls: Rule = (bundle, context) => {
  for (const entry of entriesOf(bundle).all) {
    const fault = faultOf(entry, bundle);
    if (fault !== undefined) reporterOf(context, 'bundle-full-url', 'value')(entry.node, fault);
  }
};
