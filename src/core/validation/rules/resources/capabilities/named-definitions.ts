import { readDistilled } from '../../../../../fhir/definitions.js';
import { ownEntry, stringsIn, type JsonObject } from '../../../../../fhir/json.js';
import { perRelease } from '../../../../../fhir/per-release.js';
import { FHIR_VERSIONS } from '../../../../../fhir/release.js';
import { resolveLocally } from '../../../base/references.js';
import { urlOf } from '../../../definitions/canonicals.js';
import type { ElementNode } from '../../../element-node.js';
import { shortened } from '../../../finding-collector.js';
import type { Profile } from '../../../profiles/profile.js';
import type { RuleContext } from '../../rule.js';
import type { Reporter } from '../../reporter.js';

type ApiType = 'SearchParameter' | 'OperationDefinition';

const hl7DefinitionsOf = perRelease(
  (fhir) => readDistilled(fhir, 'api-definitions') as Record<ApiType, Record<string, JsonObject>>,
);

/** The definition that a canonical element names: a contained one, HL7's, or a stored one. */
export function definitionNamedBy(
  at: ElementNode | undefined,
  type: ApiType,
  { stored }: RuleContext,
): JsonObject | undefined {
  const canonical = at?.value;
  if (at === undefined || typeof canonical !== 'string') return undefined;
  if (canonical.startsWith('#')) {
    const contained = resolveLocally(at, canonical);
    return contained?.type === type ? contained.object : undefined;
  }
  const { fhir } = at.definitions;
  const url = urlOf(canonical);
  const mayBeHl7s = [url, `${url}|${FHIR_VERSIONS[fhir]}`].includes(canonical);
  const hl7s = mayBeHl7s ? ownEntry(hl7DefinitionsOf(fhir)[type], url) : undefined;
  return hl7s ?? stored(type, canonical);
}

export const profileNamedBy = (
  { value }: ElementNode,
  { checker }: RuleContext,
): Profile | undefined =>
  typeof value === 'string' ? checker.conformance.editionsOf(value)[0] : undefined;

/** Whether a SearchParameter applies to a type. An abstract base is taken to cover every type. */
export function appliesTo(parameter: JsonObject, type: string, { definitions }: ElementNode) {
  const bases = stringsIn(parameter.base);
  return bases.length === 0 || bases.some((it) => it === type || !definitions.isResourceType(it));
}

/** Reports a profile that is held, and is for another resource type than `type`. */
export function checkProfileType(
  at: ElementNode,
  type: string | undefined,
  context: RuleContext,
  report: Reporter,
): void {
  const { definitions } = at;
  if (type === undefined || !definitions.isResourceType(type)) return;
  const profile = profileNamedBy(at, context);
  if (profile === undefined || profile.type === type || /^(Domain)?Resource$/.test(profile.type))
    return;
  report(at, `The profile ${profile.name} is for ${profile.type}, not for ${shortened(type)}.`);
}
