import { quoted } from '../../../../fhir/finding.js';
import { asString, type JsonObject } from '../../../../fhir/json.js';
import { didYouMean } from '../../../../fhir/near-names.js';
import { extensionsNamed, textValueOf } from '../../../binding/graph/extensions.js';
import { CodeSystem, STANDARD_PROPERTIES } from '../../../terminology/code-system.js';
import type { ElementNode } from '../../element-node.js';
import { checkBinding, valueSetAt } from '../../terminology/bindings.js';
import { reporterOf, type Reporter } from '../reporter.js';
import type { RuleContext } from '../rule.js';
import type { NamedSystem } from './codes.js';

/** The properties that FHIR defines, in any of its versions, with their types. */
const STANDARD_TYPES = new Map(
  Object.entries({
    code: ['status', 'parent', 'child', 'partOf', 'synonym', 'alternateCode'],
    boolean: ['inactive', 'notSelectable'],
    dateTime: ['effectiveDate', 'deprecated', 'deprecationDate', 'retirementDate'],
    string: ['comment', 'definition'],
    decimal: ['itemWeight', 'order'],
  }).flatMap(([type, names]) => names.map((name) => [name, type] as const)),
);
/** The specification's own code systems may bring new ones. */
const OF_THE_CORE = /^http:\/\/hl7\.org\/fhir\/[^/]+$/;
const NEAR_STANDARD = /^https?:\/\/(www\.)?hl7\.org\/fhir\/(CodeSystem\/)?concept-propert/;
const NAMES_OWN_CODES = new Set(['parent', 'child', 'partOf']);
const DEPRECATION = new Set(['deprecated', 'deprecationDate']);

const standardNameOf = ({ uri }: JsonObject): string | undefined =>
  asString(uri)?.startsWith(STANDARD_PROPERTIES)
    ? asString(uri)?.slice(STANDARD_PROPERTIES.length)
    : undefined;

function standardFault(property: JsonObject): string | undefined {
  const [name, code = '', type] = [
    standardNameOf(property),
    asString(property.code),
    property.type,
  ];
  if (name === undefined) {
    return NEAR_STANDARD.test(asString(property.uri) ?? '')
      ? `The uri of a property that FHIR defines begins with ${STANDARD_PROPERTIES}.`
      : undefined;
  }
  const proper = STANDARD_TYPES.get(name);
  if (proper === undefined) {
    return `FHIR defines no property ${quoted(name)}.${didYouMean(name, STANDARD_TYPES.keys())}`;
  }
  const isSame = code === name || (DEPRECATION.has(code) && DEPRECATION.has(name));
  if (STANDARD_TYPES.has(code) && !isSame) {
    return `The code is that of FHIR's ${quoted(code)}, but the uri is that of ${quoted(name)}.`;
  }
  if (typeof type !== 'string' || type === proper) return undefined;
  return `FHIR's property ${quoted(name)} is of the type ${proper}, not ${quoted(type)}.`;
}

/** Gives the declarations by their codes. */
export function checkDeclarations(holder: ElementNode, say: Reporter): Map<string, JsonObject> {
  const [byCode, uris] = [new Map<string, JsonObject>(), new Set<string>()];
  for (const node of holder.childrenNamed('property')) {
    const property = node.object ?? {};
    const [code, uri] = [asString(property.code), asString(property.uri)];
    if (code !== undefined && byCode.has(code)) say(node, `${quoted(code)} is declared twice.`);
    else if (code !== undefined) byCode.set(code, property);
    if (uri === undefined) continue;
    if (uris.has(uri)) say(node, `Another property has the uri ${quoted(uri)} too.`);
    if (!uri.includes(':')) say(node, `The uri ${quoted(uri)} is not absolute.`);
    uris.add(uri);
    const fault = OF_THE_CORE.test(asString(holder.object?.url) ?? '')
      ? undefined
      : standardFault(property);
    if (fault !== undefined) say(node, fault);
  }
  return byCode;
}

/** Whether the value is of the declared type. If not, that is reported. */
export function checkValueType(
  value: ElementNode,
  { code, type }: JsonObject,
  say: Reporter,
): boolean {
  if (typeof type !== 'string' || value.type === type) return true;
  const name = quoted(asString(code) ?? '');
  say(
    value,
    `${name} is declared as ${quoted(type)}, but this value is of the type ${value.type}.`,
  );
  return false;
}

/** `base` is the code system that it supplements. */
export function checkProperties(
  node: ElementNode,
  concepts: ElementNode[],
  base: NamedSystem | undefined,
  context: RuleContext,
): void {
  const { report, checker } = context;
  const say = reporterOf(context, 'codesystem-property');
  const declared = checkDeclarations(node, say);
  const undeclared = new Set<string>();
  for (const property of concepts.flatMap((concept) => concept.childrenNamed('property'))) {
    const [code = '', [value]] = [asString(property.object?.code), property.childrenNamed('value')];
    const declaration = declared.get(code);
    if (declaration === undefined && !undeclared.has(code) && !base?.held?.hasProperty(code)) {
      undeclared.add(code);
      say(property, `The property ${quoted(code)} is not declared.`, 'warning');
    }
    if (!declaration || !value || !checkValueType(value, declaration, say)) continue;

    const [valueSet] = extensionsNamed(declaration, /^codesystem-property-valueset$/).map(
      textValueOf,
    );
    if (valueSet)
      checkBinding(value, valueSet, valueSetAt(node, valueSet, checker.conformance), report);
    const other = NAMES_OWN_CODES.has(standardNameOf(declaration) ?? '') && asString(value.value);
    if (
      other &&
      (base ? base.held : CodeSystem.of(node.object ?? {}))?.editionWith(other).lacks(other)
    ) {
      say(value, `The ${quoted(code)} ${quoted(other)} is no code of this code system.`);
    }
  }
}
