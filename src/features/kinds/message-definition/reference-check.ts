import { ElementNode } from '../../../core/validation/element-node.js';
import { definitionsOf } from '../../../fhir/definitions.js';
import { quoted, type Finding, type Severity } from '../../../fhir/finding.js';
import { asString } from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { pathOf, type Message } from './message.js';

const MAX_FINDINGS = 200;

/** References that lead to no entry. Those in the header's focus are left to the check of the focus. */
export function danglingReferences(
  message: Message,
  fhir: FhirRelease,
  severity: Severity = 'error',
): Finding[] {
  const findings: Finding[] = [];
  for (const entry of message.entries) {
    // The references in a Bundle that is carried along resolve in that Bundle.
    if (entry.resource.resourceType === 'Bundle') continue;
    const root = ElementNode.root(entry.resource, definitionsOf(fhir));
    root?.walk((node) => {
      const reference = node.type === 'Reference' ? asString(node.object?.reference) : undefined;
      if (reference === undefined || reference.startsWith('#') || findings.length >= MAX_FINDINGS)
        return;
      if (
        (entry === message.header && node.parent === root && node.name === 'focus') ||
        message.resolve(reference, entry)
      )
        return;
      const canBeFetched = /^https?:\/\//.test(reference);
      findings.push({
        severity: canBeFetched ? 'warning' : severity,
        code: 'not-found',
        rule: 'message-reference',
        path: pathOf(entry) + node.path.slice(root.type.length),
        message: `The reference ${quoted(reference)} leads to no entry of the Bundle.${canBeFetched ? ' The receiver would have to fetch it.' : ''}`,
      });
    });
  }
  return findings;
}
