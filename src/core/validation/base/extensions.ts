import { asString } from '../../../fhir/json.js';
import type { ElementNode } from '../element-node.js';
import type { FindingCollector } from '../finding-collector.js';
import { asFinding, placementFaults } from '../profiles/extension-placement.js';
import type { ProfileChecker } from '../profiles/profile-check.js';

/** The url of an extension's definition. The parts of a complex extension have none. */
export function definitionUrlOf(node: ElementNode): string | undefined {
  const url = node.type === 'Extension' ? asString(node.object?.url) : undefined;
  return url?.includes(':') ? url : undefined;
}

/**
 * Checks an extension's content against its definition, and warns if it is out of place. The rules
 * that stop a release raise those warnings to errors where the fault is certain.
 */
export function checkExtension(
  node: ElementNode,
  url: string,
  checker: ProfileChecker,
  report: FindingCollector,
): void {
  const { conformance } = checker;
  const editions = conformance.editionsOf(url).filter(({ type }) => type === 'Extension');
  if (editions.length === 0) return;
  report.addAll(checker.closest(node, editions));
  for (const fault of placementFaults(node, editions, conformance)) {
    report.add(asFinding(url, fault, 'warning'));
  }
}
