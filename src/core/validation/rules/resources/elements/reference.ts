import { quoted } from '../../../../../fhir/finding.js';
import { statedTargetsOf } from '../../../base/references.js';
import type { ElementNode } from '../../../element-node.js';
import type { Rule } from '../../rule.js';
import { isAbsoluteUri } from '../addresses.js';
import { textOf } from '../node-values.js';
import { reporterOf } from '../../reporter.js';

const RELATIVE = /^([A-Za-z]+)\/[^/\s]+(\/_history\/[^/\s]+)?$/;
const SEARCH_PARAMETER = /^[\w.:%-]+=/;

/** The Bundle in one of whose entries the node is. */
function bundleAround({ rootResource: { parent } }: ElementNode): ElementNode | undefined {
  return parent?.type === 'Bundle.entry' ? parent.parent : undefined;
}

function formFaultOf(reference: string, node: ElementNode): string | undefined {
  if (reference.startsWith('#') || isAbsoluteUri(reference)) return undefined;
  const [, type = '', query] = /^([A-Za-z]+)\?(.*)$/s.exec(reference) ?? [];
  if (query === undefined || !node.definitions.isResourceType(type)) {
    return RELATIVE.test(reference) ? undefined : 'is neither TYPE/ID nor an absolute URL';
  }
  if (!query.split('&').every((parameter) => SEARCH_PARAMETER.test(parameter)))
    return 'is no valid search. Write TYPE?name=value&name=value';
  return textOf(bundleAround(node), 'type') === 'transaction'
    ? undefined
    : 'is a search, which only a transaction resolves';
}

export const checkReference: Rule = (node, context) => {
  const report = reporterOf(context, 'reference', 'value');
  const reference = textOf(node, 'reference');
  if (!reference) return;
  const fault = formFaultOf(reference, node);
  // A resource on its own may be on its way into a transaction, or to a tool that mends it.
  if (fault !== undefined)
    report(node, `${quoted(reference)} ${fault}.`, bundleAround(node) ? 'error' : 'warning');
  const [target, stated] = statedTargetsOf(node);
  if (target !== undefined && stated !== undefined && target !== stated)
    report(node, `The type is ${stated}, but ${quoted(reference)} refers to ${target}.`);
};
