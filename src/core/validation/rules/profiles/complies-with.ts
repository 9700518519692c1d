import { stringsIn } from '../../../../fhir/json.js';
import type { ElementNode } from '../../element-node.js';
import { shortened } from '../../finding-collector.js';
import { extensionValues } from '../../profiles/extension-values.js';
import { buildProfile, type Profile } from '../../profiles/profile.js';
import type { RuleContext } from '../rule.js';
import { Comparison } from './compliance-comparison.js';
import { ElementView } from './element-view.js';
import { COMPLIES_WITH } from './narrowing.js';

const RULE = 'complies-with';

/** Checks a profile's claims that whatever conforms to it conforms to other profiles too. */
export function checkCompliance(
  node: ElementNode,
  base: Profile,
  { report, checker }: RuleContext,
): void {
  const { object = {}, definitions, path } = node;
  const claims = stringsIn(extensionValues(object, COMPLIES_WITH));
  if (claims.length === 0) return;
  const { conformance } = checker;
  const sources = { definitions, conformance };
  const own = buildProfile({ structureDefinition: object, userSupplied: true }, () => undefined);
  const imposed = [...own.imposes, ...base.imposes].map((it) => conformance.editionsOf(it)[0]);
  const claimant = [own, base, ...imposed].flatMap((profile) => profile?.root ?? []);

  for (const canonical of new Set(claims)) {
    const name = shortened(canonical);
    const [other] = conformance.editionsOf(canonical);
    if (other === undefined || base.gap !== undefined || imposed.includes(undefined)) {
      const cause = other ? 'a profile that this one builds on' : 'that profile';
      const message = `Compliance with ${name} was not checked: ${cause} was not found.`;
      report.notChecked({ severity: 'warning', rule: RULE, path, message });
      continue;
    }
    const comparison = new Comparison(sources, (reason, severity) => {
      const verdict = severity === 'error' ? 'does not' : 'may not';
      const message = `This profile ${verdict} comply with ${name}, which ${reason}.`;
      report.add({ severity, code: 'business-rule', rule: RULE, path, message });
    });
    if (other.type !== own.type) {
      comparison.differs(`is for ${other.type}`, 'error');
      continue;
    }
    const [view, wider] = [claimant, [other.root]].map((roots) =>
      ElementView.root(own.type, roots, sources),
    );
    if (view && wider) comparison.element(view, wider, own.type);
  }
}
