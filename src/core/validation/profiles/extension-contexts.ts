import { asString, objectsIn, stringsIn, type JsonObject } from '../../../fhir/json.js';
import { FHIR_VERSIONS, type FhirRelease } from '../../../fhir/release.js';
import { isA } from '../base/base-rules.js';
import type { ElementNode } from '../element-node.js';
import { extensionsNamed, extensionValues } from './extension-values.js';
import type { Profile } from './profile.js';

export interface ExtensionContext {
  type: string;
  expression: string;
}

/** `4.0` and `4.0.1` are one FHIR version. */
const rankOf = (version: string): number => Number.parseFloat(version);

/** Whether `version-specific-use` on a definition or a context leaves this FHIR version in. */
export function isForVersion(holder: JsonObject, fhir: FhirRelease): boolean {
  const ranges = extensionsNamed(holder, 'version-specific-use');
  const rank = rankOf(FHIR_VERSIONS[fhir]);
  const limit = (range: JsonObject, name: string) =>
    rankOf(stringsIn(extensionValues(range, name))[0] ?? '');
  const includes = (range: JsonObject) =>
    !(rank < limit(range, 'startFhirVersion') || rank > limit(range, 'endFhirVersion'));
  return ranges.length === 0 || ranges.some(includes);
}

const contextsByProfile = new WeakMap<Profile, ExtensionContext[]>();

/** Where an extension may be used. A Profile is built for one FHIR version, so this can be kept. */
export function contextsOf(profile: Profile, fhir: FhirRelease): ExtensionContext[] {
  let contexts = contextsByProfile.get(profile);
  if (contexts === undefined) {
    contexts = objectsIn(profile.definition.structureDefinition.context)
      .filter((context) => isForVersion(context, fhir))
      .map((it) => ({ type: asString(it.type) ?? '', expression: asString(it.expression) ?? '' }));
    contextsByProfile.set(profile, contexts);
  }
  return contexts;
}

/** Whether a node is at a path such as `Quantity` or `OperationOutcome.issue`. */
function isAt(node: ElementNode, path: string): boolean {
  // Before R5, the data types have no common ancestor.
  if (isA(node, path) || (path === 'DataType' && !node.isResource)) return true;
  const dot = path.lastIndexOf('.');
  if (dot === -1 || node.parent === undefined) return false;
  const name = path.slice(dot + 1).replace(/\[x\]|:.*/g, '');
  return (
    (name === node.name || name === node.member?.name) && isAt(node.parent, path.slice(0, dot))
  );
}

/** Whether `host` is the extension with this url, its value, or one of its parts. */
function isInExtension(host: ElementNode, url: string): boolean {
  const urls = [host, host.parent].map((it) => it?.type === 'Extension' && it.object?.url);
  return urls.includes(url.split(/[#|]/)[0]);
}

/** A profile's fixed value, pattern or example stands for an element that is somewhere else. */
const isTemplate = ({ parent, member }: ElementNode): boolean =>
  member?.element.choice === true && parent?.type.startsWith('ElementDefinition') === true;

/** Whether a context lets an extension stand on `host`. It cannot tell for one in FHIRPath. */
export function allows(
  { type, expression }: ExtensionContext,
  host: ElementNode,
): boolean | undefined {
  if (isTemplate(host)) return true;
  if (type === 'extension') return isInExtension(host, expression);
  if (type !== 'element') return undefined;
  // Definitions say Element when they mean anywhere, resources included.
  return expression === 'Element' || isAt(host, expression.slice(expression.indexOf('#') + 1));
}
