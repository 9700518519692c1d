import type { Severity } from '../../../fhir/finding.js';
import type { ElementNode } from '../element-node.js';
import type { RuleContext } from './rule.js';

export type Reporter = (
  at: Pick<ElementNode, 'path'>,
  message: string,
  severity?: Severity,
) => void;

/** Reports the findings of one rule, as errors unless it is told otherwise. */
export const reporterOf =
  ({ report }: RuleContext, rule: string, code = 'business-rule'): Reporter =>
  (at, message, severity = 'error') =>
    report.add({ severity, code, rule, path: at.path, message });
