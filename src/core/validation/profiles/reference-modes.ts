import { referenceOf, resolveLocally } from '../base/references.js';
import type { ElementNode } from '../element-node.js';
import { eitherOf, shortened } from '../finding-collector.js';
import type { AllowedType } from './constraint-tree.js';

function meetsAggregation(node: ElementNode, reference: string, modes: string[]): boolean {
  if (reference.startsWith('#')) return modes.includes('contained');
  if (modes.includes('referenced')) return true;
  // Outside a Bundle, nothing says where a bundled target will be.
  const isInBundle = node.rootResource.parent?.resource.type === 'Bundle';
  return (
    modes.includes('bundled') && (!isInBundle || resolveLocally(node, reference) !== undefined)
  );
}

/** What a type's `aggregation` or `versioning` demands of a reference, if that is not met. */
export function unmetReferenceMode(
  node: ElementNode,
  { aggregation = [], versioning }: AllowedType,
): string | undefined {
  if (aggregation.length === 0 && versioning === undefined) return undefined;
  const reference = referenceOf(node);
  if (reference === undefined) return undefined;
  if (aggregation.length > 0 && !meetsAggregation(node, reference, aggregation)) {
    return `the target of this reference to be ${shortened(eitherOf(aggregation))}`;
  }
  if (/^(#|urn:uuid:)/.test(reference)) return undefined;
  const hasVersion = reference.includes(node.isPrimitive ? '|' : '/_history/');
  if (versioning === 'specific' && !hasVersion) return 'this reference to name a version';
  return versioning === 'independent' && hasVersion
    ? 'this reference to name no version'
    : undefined;
}
