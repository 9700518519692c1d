// CRMI's `capability` and `terminologyCapabilities`: the form in which a package holds its members.
import type { Caller } from '../../../core/access/permissions.js';
import {
  madeExecutable,
  type ArtifactForms,
  type Form,
} from '../../../core/binding/artifact-forms.js';
import type { Origin } from '../../../core/binding/referrers.js';
import { rulesOf } from '../../../core/terminology/lookup.js';
import { objectsIn, stringsIn, type JsonObject, type Resource } from '../../../fhir/json.js';
import { asSubset } from '../../../fhir/subset.js';

export const CAPABILITIES = ['computable', 'executable', 'publishable'] as const;

/** What the place that a package is for can use. */
export interface TargetEnvironment {
  capabilities: readonly (typeof CAPABILITIES)[number][];
  /** A TerminologyCapabilities. */
  terminology?: Resource | undefined;
}

/** Listing codes and importing value sets take no code system. */
function canApply({ codeSystem }: Resource, { system, concept, version, filter }: JsonObject) {
  if (system === undefined || concept !== undefined) return true;
  const known = objectsIn(codeSystem).find(({ uri }) => uri === system);
  const listed = objectsIn(known?.version);
  const versions = listed.filter(({ code }) => [undefined, '*', code].includes(version));
  const filters = versions.flatMap((it) => objectsIn(it.filter));
  return (
    known !== undefined &&
    (listed.length === 0 || versions.length > 0) &&
    objectsIn(filter).every(({ property, op }) =>
      filters.some((it) => it.code === property && stringsIn(it.op).some((one) => one === op)),
    )
  );
}

/** A form that is asked for is made if it can be. The other goes only if that one is there. */
export async function inFormFor(
  { capabilities, terminology }: TargetEnvironment,
  forms: ArtifactForms,
  caller: Caller,
  origin: Origin,
  stored: Resource,
): Promise<{ resource: Resource; fault: string | undefined }> {
  const form = forms.of(stored.resourceType);
  const isBeyondTarget =
    terminology !== undefined &&
    stored.resourceType === 'ValueSet' &&
    !rulesOf(stored).every((rule) => canApply(terminology, rule));
  const wants = (it: Form) => capabilities.includes(it) || (it === 'executable' && isBeyondTarget);
  const { resource: whole, fault } =
    form && wants('executable')
      ? await madeExecutable(form, caller, origin, stored)
      : { resource: stored, fault: undefined };
  let resource = whole;
  for (const [kept, other] of [
    ['computable', 'executable'],
    ['executable', 'computable'],
  ] as const)
    if (
      capabilities.includes(kept) &&
      !wants(other) &&
      form?.has(whole, kept) &&
      form.has(whole, other)
    )
      resource = form.without(resource, other);
  if (capabilities.length > 0 && !capabilities.includes('publishable') && resource.text)
    resource = { ...resource, text: undefined };
  return { resource: resource === whole ? whole : asSubset(resource), fault };
}
