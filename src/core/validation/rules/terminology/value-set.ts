import { quoted, type Severity } from '../../../../fhir/finding.js';
import { asString, type JsonObject } from '../../../../fhir/json.js';
import { LOINC, SNOMED_CT } from '../../../terminology/code-syntax.js';
import { hl7SystemForOid } from '../../../terminology/hl7-terminology.js';
import { containedIn, importsOf } from '../../../terminology/lookup.js';
import type { ElementNode } from '../../element-node.js';
import { shortened } from '../../finding-collector.js';
import { reporterOf } from '../reporter.js';
import type { Rule, RuleContext } from '../rule.js';
import type { NamedSystem } from './codes.js';
import { checkCodeAt, systemAt } from './codings.js';
import { checkFilter } from './value-set-filter.js';

const OUTSIDE_OIDS = new Map([
  ['urn:oid:2.16.840.1.113883.6.96', SNOMED_CT],
  ['urn:oid:2.16.840.1.113883.6.1', LOINC],
]);

const reporterFor = (context: RuleContext) => reporterOf(context, 'valueset-compose', 'invalid');

function checkConcepts(rule: ElementNode, system: NamedSystem, context: RuleContext): void {
  // A retired value set may well list codes that are gone.
  const isRetired = rule.resource.object?.status === 'retired';
  const seen = new Set<string>();
  for (const concept of rule.childrenNamed('concept')) {
    const code = asString(concept.object?.code);
    if (code === undefined) continue;
    if (seen.has(code))
      reporterFor(context)(concept, `${quoted(code)} is listed twice.`, 'warning');
    else checkCodeAt(concept, system, { code }, context, () => isRetired);
    seen.add(code);
  }
}

/** Whether following the imports of `start` leads back to the value set with this url and version. */
function leadsTo({ url, version }: JsonObject, start: string, { checker }: RuleContext): boolean {
  const { conformance } = checker;
  const isItself = (it: string) =>
    it === url || it === `${asString(url) ?? ''}|${asString(version) ?? ''}`;
  const reached = new Set<JsonObject>();
  const open: [string, JsonObject?][] = [[start]];
  for (const [canonical, from] of open) {
    conformance.spend(1);
    if (url !== undefined && isItself(canonical)) return true;
    const imported = conformance.terminology('ValueSet', canonical, from);
    if (imported === undefined || reached.has(imported)) continue;
    reached.add(imported);
    for (const next of importsOf(imported)) open.push([next, imported]);
  }
  return false;
}

function checkImport(node: ElementNode, context: RuleContext): void {
  const canonical = asString(node.value);
  if (canonical === undefined) return;
  const { terminology } = context.checker.conformance;
  const say = (severity: Severity, fault: string) =>
    reporterFor(context)(node, `${shortened(canonical)} ${fault}.`, severity);
  if (canonical.startsWith('#')) {
    if (containedIn(node.rootResource.object, 'CodeSystem', canonical)) {
      say('error', 'is a code system, not a value set');
    }
  } else if (leadsTo(node.resource.object ?? {}, canonical, context)) {
    say('error', 'leads back to this value set, which therefore cannot be expanded');
  } else if (!terminology('ValueSet', canonical) && terminology('CodeSystem', canonical)) {
    say('warning', 'is a code system, not a value set. Name it in system');
  }
}

/** For an `include` or an `exclude`. */
export const checkComposeRule: Rule = (rule, context) => {
  for (const imported of rule.childrenNamed('valueSet')) checkImport(imported, context);
  const { system: url, version } = rule.object ?? {};
  if (typeof url !== 'string' || url === '') return;
  const system = systemAt(rule, url, version, context);
  const proper = system.resource
    ? undefined
    : (OUTSIDE_OIDS.get(url) ?? hl7SystemForOid(url, rule.definitions.fhir));
  const fault = system.fault ?? (proper && `is the OID of ${proper}. FHIR names it by that url`);
  if (fault !== undefined) {
    reporterFor(context)({ path: `${rule.path}.system` }, `The system ${quoted(url)} ${fault}.`);
    return;
  }
  if (system.held === undefined)
    context.report.notChecked({ ...system.notChecked, path: rule.path });
  checkConcepts(rule, system, context);
  for (const filter of rule.childrenNamed('filter')) checkFilter(filter, system, context);
};
