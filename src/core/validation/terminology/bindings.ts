import { quoted } from '../../../fhir/finding.js';
import { asObject, asString, objectsIn, type JsonObject } from '../../../fhir/json.js';
import { isA } from '../base/base-rules.js';
import type { Conformance } from '../definitions/conformance.js';
import type { ElementNode } from '../element-node.js';
import { eitherOf, shortened, type FindingCollector } from '../finding-collector.js';
import type { CodeSet } from '../../terminology/code-set.js';

interface Code {
  code: string;
  /** A primitive has none, and takes it from the value set. */
  system?: string;
}

const codesAmong = (codings: JsonObject[]): Code[] =>
  codings.flatMap(({ code, system }) =>
    typeof code === 'string' ? [{ code, system: asString(system) ?? '' }] : [],
  );

/** The codes that a binding is about, or `undefined` if it does not apply to this value. */
function codesOf(node: ElementNode): Code[] | undefined {
  const { type, value, object } = node;
  if (node.isPrimitive) {
    const isCoded = type === 'code' || type === 'string' || type === 'uri';
    return isCoded && typeof value === 'string' && value !== '' ? [{ code: value }] : undefined;
  }
  const coded = type === 'CodeableReference' ? asObject(object?.concept) : object;
  // An extension alone, such as a reason why the value is absent, is no value.
  if (!coded || Object.keys(coded).every((it) => it === 'extension' || it === 'id'))
    return undefined;
  if (type === 'CodeableConcept' || type === 'CodeableReference') {
    return codesAmong(objectsIn(coded.coding));
  }
  return type === 'Coding' || isA(node, 'Quantity') ? codesAmong([coded]) : undefined;
}

function holdsAny(set: CodeSet, codes: Code[]): boolean | undefined {
  const answers = codes.map(({ code, system }) => set.has(code, system));
  return answers.includes(true) || (answers.includes(undefined) ? undefined : false);
}

/** `undefined` when that cannot be told. */
export const isInValueSet = (node: ElementNode, set: CodeSet): boolean | undefined =>
  holdsAny(set, codesOf(node) ?? []);

/** The same of a bare code, Coding or CodeableConcept, as FHIRPath hands them over. */
export function holdsValue(set: CodeSet, value: unknown): boolean | undefined {
  if (typeof value === 'string') return set.has(value);
  return holdsAny(set, codesAmong(objectsIn(asObject(value)?.coding ?? value)));
}

function describe([first, ...others]: Code[]): string {
  if (first === undefined) return 'There is no code from';
  if (others.length > 0) return 'None of these codes is in';
  const system = first.system === '' ? 'no system' : quoted(first.system ?? '');
  return `${quoted(first.code)}${first.system === undefined ? '' : ` of ${system}`} is not in`;
}

function adviceFrom(set: CodeSet, node: ElementNode): string {
  const [system, ...others] = set.systems;
  if (system === undefined || others.length > 0 || set.open.size > 0 || set.size > 1000) return '';
  const codes = [...set.members()].map(({ code }) => code);
  return shortened(` Use ${eitherOf(codes)}${node.isPrimitive ? '' : ` of ${system}`}.`, 500);
}

export function checkBinding(
  node: ElementNode,
  valueSet: string,
  set: CodeSet,
  report: FindingCollector,
  strength: 'required' | 'extensible' = 'required',
): void {
  const codes = codesOf(node);
  if (codes === undefined) return;
  const isMember = holdsAny(set, codes);
  if (isMember === true) return;
  const name = shortened(valueSet);
  if (strength === 'extensible') {
    // Text alone says that no code fits, which such a binding allows.
    if (isMember === undefined || codes.length === 0) return;
    report.add({
      severity: 'warning',
      code: 'code-invalid',
      rule: 'binding-extensible',
      path: node.path,
      message: `${describe(codes)} the extensible value set ${name}. Use one of its codes if any fits.`,
    });
    return;
  }
  if (isMember === undefined) {
    reportUnexpandable(node, name, report);
    return;
  }
  report.add({
    severity: 'error',
    code: 'code-invalid',
    rule: 'binding',
    path: node.path,
    message: `${describe(codes)} the required value set ${name}.${adviceFrom(set, node)}`,
  });
}

export function reportUnexpandable(
  { path }: ElementNode,
  valueSet: string,
  report: FindingCollector,
): void {
  report.notChecked({
    severity: 'information',
    rule: 'binding-not-checked',
    path,
    message: `Codes were not checked against ${valueSet}, which cannot be expanded here.`,
  });
}

/** The codes of a value set that an author names at `node`. `#id` is one that its resource contains. */
export function valueSetAt(
  node: ElementNode,
  canonical: string,
  conformance: Conformance,
): CodeSet {
  const container = node.rootResource.object;
  return conformance.codesOf({ valueSet: canonical, userSupplied: true }, container);
}
