import { quoted, type Finding } from '../../../../fhir/finding.js';
import { asString, objectsIn, stringsIn } from '../../../../fhir/json.js';
import { linearRegex } from '../../../../fhir/linear-regex.js';
import { UCUM } from '../../../../fhir/ucum.js';
import { constraintFault, LOINC, SNOMED_CT } from '../../../terminology/code-syntax.js';
import type { CodeSystem } from '../../../terminology/code-system.js';
import {
  compileFilter,
  declarationOf,
  HIERARCHY_OPERATORS,
  splitPrefix,
} from '../../../terminology/filters.js';
import type { ElementNode } from '../../element-node.js';
import { eitherOf } from '../../finding-collector.js';
import type { RuleContext } from '../rule.js';
import type { NamedSystem } from './codes.js';
import { systemAt } from './codings.js';

interface Filter {
  property: string;
  op: string;
  value: string;
}

const BOOLEAN = ['true', 'false'];

/** The filters with fixed values that FHIR defines for code systems which are never held whole. */
const CHOICES = new Map([
  [`${SNOMED_CT} expressions`, BOOLEAN],
  [`${SNOMED_CT} inactive`, BOOLEAN],
  [`${SNOMED_CT} sufficientlyDefined`, BOOLEAN],
  [`${LOINC} copyright`, ['LOINC', '3rdParty']],
]);
/** Their properties whose values are codes. */
const CODED_PROPERTIES = new Map([
  [SNOMED_CT, ['concept', 'parent', 'child', 'moduleId']],
  [LOINC, ['concept', 'code', 'parent', 'child', 'ancestor']],
  [UCUM, ['canonical']],
]);
/** Their filters that name a relation already, and so take no operator of a hierarchy. */
const RELATIONS = new Set([
  `${LOINC} parent`,
  `${LOINC} ancestor`,
  `${UCUM} property`,
  `${UCUM} canonical`,
]);
/** Possessive quantifiers, atomic groups and inline flags, which Java has and JavaScript lacks. */
const OTHER_DIALECTS = /(?<=[*+?}])\+|(?<=\()\?(?:>|[a-zA-Z-]+:|[a-zA-Z-]+(?=\)))/g;
/** How a Coding was written before `#` was settled on. */
const OLD_CODING = /^([^#|]+)\|([^#|]+)$/;

const FORMS = new Map([
  ['boolean', /^(true|false)$/],
  ['integer', /^[-+]?\d+$/],
  ['decimal', /^[-+]?\d+(\.\d+)?([eE][-+]?\d+)?$/],
  ['dateTime', /^\d{4}(-\d\d(-\d\d(T\d\d:\d\d.*)?)?)?$/],
]);

/** Other servers may run what the linear engine cannot, such as a lookahead. */
function isRegexAnywhere(pattern: string): boolean {
  if ('matches' in linearRegex(pattern)) return true;
  try {
    return Boolean(new RegExp(pattern.replace(OTHER_DIALECTS, '')));
  } catch {
    return false;
  }
}

function operatorFault({ property, op, value }: Filter, { held, url }: NamedSystem) {
  const described = objectsIn(held?.resource.filter).filter(({ code }) => code === property);
  const allowed = described.flatMap(({ operator }) => stringsIn(operator));
  if (allowed.length > 0 && !allowed.includes(op) && property !== 'concept') {
    return `The filter ${quoted(property)} takes ${eitherOf(allowed)}, not ${quoted(op)}.`;
  }
  const type = asString(held && declarationOf([held], property)?.type) ?? 'code';
  const isPlain = CHOICES.has(`${url} ${property}`) || (type !== 'code' && type !== 'Coding');
  if (HIERARCHY_OPERATORS.has(op) && isPlain && allowed.length === 0) {
    return `${quoted(op)} is for codes, and ${quoted(property)} is none.`;
  }
  if (HIERARCHY_OPERATORS.has(op) && RELATIONS.has(`${url} ${property}`) && allowed.length === 0) {
    return `The filter ${quoted(property)} takes "=" or "in", not ${quoted(op)}.`;
  }
  if (url === SNOMED_CT && property === 'constraint' && op !== '=') {
    return `An expression constraint takes "=", not ${quoted(op)}.`;
  }
  if (op === 'exists' && !BOOLEAN.includes(value)) {
    return `"exists" takes true or false, not ${quoted(value)}.`;
  }
  if (op !== 'regex') return undefined;
  if (property === 'concept')
    return 'A regular expression is matched against "code", not "concept".';
  return isRegexAnywhere(value) ? undefined : `${quoted(value)} is no regular expression.`;
}

/** One mistyped code spoils all that its filter selects. */
const errorIn = (findings: Finding[]): string | undefined =>
  findings.find(({ severity, rule }) => severity === 'error' || rule === 'code-syntax')?.message;

function valueFault(
  { property, op, value }: Filter,
  system: NamedSystem,
  named: (url: string, version?: string) => NamedSystem,
): string | undefined {
  const { held, url } = system;
  const type = asString(held && declarationOf([held], property)?.type);
  const [choices, form] = [CHOICES.get(`${url} ${property}`), FORMS.get(type ?? '')];
  if (choices?.includes(value) === false) {
    return `${quoted(property)} takes ${eitherOf(choices)}, not ${quoted(value)}.`;
  }
  if (form?.test(op === '=' && type !== 'boolean' ? splitPrefix(value)[1] : value) === false) {
    return `${quoted(property)} is of the type ${type ?? ''}, which ${quoted(value)} is not.`;
  }
  if (type === 'Coding') {
    const coding = value.replace(OLD_CODING, '$1#$2');
    const [, ofCode, version, code] = /^([^#|]+)(?:\|([^#]+))?#(.+)$/.exec(coding) ?? [];
    if (ofCode && code) return errorIn(named(ofCode, version).check({ code }));
    return `${quoted(property)} is a Coding, so its value is written SYSTEM#CODE, not ${quoted(value)}.`;
  }
  if (url === SNOMED_CT && property === 'constraint') {
    const fault = constraintFault(value);
    return fault && `${quoted(value)} is no expression constraint: ${fault}.`;
  }
  const isOwnCode =
    CODED_PROPERTIES.get(url)?.includes(property) ??
    ['concept', 'code', 'parent', 'child'].includes(held?.meaningOf(property) ?? property);
  return isOwnCode ? errorIn(system.check({ code: value })) : undefined;
}

/** Why this server cannot apply a filter that may be right for another. */
function obstacleTo(filter: Filter, held: CodeSystem, { checker }: RuleContext) {
  const system = held.editionWith(filter.value);
  const spend = (steps: number) => checker.conformance.spend(steps);
  const compiled = compileFilter({ ...filter }, { system, supplements: [], spend });
  const isDescribed = objectsIn(held.resource.filter).some(({ code }) => code === filter.property);
  return 'fault' in compiled && held.isComplete && !isDescribed ? compiled.fault : undefined;
}

export function checkFilter(node: ElementNode, system: NamedSystem, context: RuleContext): void {
  const { property, op, value } = node.object ?? {};
  if (typeof property !== 'string' || typeof op !== 'string' || typeof value !== 'string') return;
  const filter = { property, op, value };
  const isList = op === 'in' || op === 'not-in';
  const values = op === 'regex' || op === 'exists' ? [] : isList ? value.split(',') : [value];
  const named = (url: string, version?: string) => systemAt(node, url, version, context);
  const faults = [
    operatorFault(filter, system),
    ...values.map((it) => valueFault({ ...filter, value: it.trim() }, system, named)),
  ].filter((fault) => fault !== undefined);
  const where = { code: 'invalid', rule: 'valueset-filter', path: node.path };
  for (const message of faults) context.report.add({ ...where, severity: 'error', message });
  const obstacle = faults.length === 0 && system.held && obstacleTo(filter, system.held, context);
  if (obstacle) {
    const message = `This filter cannot be applied here: ${obstacle}.`;
    context.report.add({ ...where, severity: 'warning', message });
  }
}
