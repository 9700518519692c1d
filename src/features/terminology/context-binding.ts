// The value set that an element of a profile, or of one of FHIR's own types, is bound to.
import { baseRulesAt } from '../../core/validation/base/base-rules.js';
import type { BoundDefinitions } from '../../core/validation/definitions/bound-definitions.js';
import { hl7ConformanceOf } from '../../core/validation/definitions/hl7-conformance.js';
import { additionalBindingsIn } from '../../core/validation/profiles/additional-bindings.js';
import { nameIn } from '../../core/validation/profiles/constraint-tree.js';
import { elementsOf, MAX_ANCESTORS } from '../../core/validation/profiles/profile.js';
import { definitionsOf } from '../../fhir/definitions.js';
import { NotFound } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { asObject, asString, type JsonObject } from '../../fhir/json.js';
import type { FhirRelease } from '../../fhir/release.js';

export interface BindingContext {
  /** `PROFILE#Type.element`, or `Type.element` alone for the base specification. */
  context: string;
  direction: 'incoming' | 'outgoing' | undefined;
}

const plain = (id: string): string => id.replaceAll('[x]', '');

/** New records are held to a `current` binding, if there is one. Old ones may have any code of the main. */
function valueSetIn(profile: JsonObject, id: string, direction: BindingContext['direction']) {
  const element = [...elementsOf(profile.snapshot), ...elementsOf(profile.differential)].find(
    (it) => it.binding && plain(asString(it.id ?? it.path) ?? '') === plain(id),
  );
  const current = additionalBindingsIn(element ?? {}).find(({ purpose }) => purpose === 'current');
  const binding = (direction === 'incoming' ? current : undefined) ?? asObject(element?.binding);
  return asString(binding?.valueSet);
}

function baseValueSetAt(id: string, fhir: FhirRelease): string | undefined {
  const definitions = definitionsOf(fhir);
  const [root = '', ...names] = id.split('.').map(nameIn);
  let [type, path] = [definitions.isType(root) ? root : undefined, ''];
  for (const name of names) {
    if (type === undefined || definitions.isPrimitive(type)) return undefined;
    const members = [...definitions.structureOf(type).members.values()];
    const member = members.find((it) => it.name === name || it.element.name === name);
    [type, path] = [member?.type, `${type}.${member?.element.name ?? ''}`];
  }
  const { valueSet, extensible, suggested } = baseRulesAt(fhir, type ?? '', path);
  return valueSet ?? extensible ?? suggested;
}

/** `profile` is the one that states the binding, and may contain the value set. */
export async function bindingOf(
  { context, direction }: BindingContext,
  fhir: FhirRelease,
  stored: Pick<BoundDefinitions, 'find'>,
): Promise<{ valueSet: string; profile?: JsonObject }> {
  const mark = context.lastIndexOf('#');
  const id = context.slice(mark + 1);
  let canonical = mark > 0 ? context.slice(0, mark) : undefined;
  for (let depth = 0; canonical !== undefined && depth <= MAX_ANCESTORS; depth++) {
    const profile: JsonObject | undefined =
      hl7ConformanceOf(fhir).definitionsAt(canonical)[0]?.structureDefinition ??
      (await stored.find('StructureDefinition', canonical));
    if (profile === undefined) throw new NotFound(`The profile ${quoted(canonical)} is not held.`);
    const valueSet = valueSetIn(profile, id, direction);
    if (valueSet !== undefined) return { valueSet, profile };
    canonical = asString(profile.baseDefinition);
  }
  const valueSet = baseValueSetAt(id, fhir);
  if (valueSet !== undefined) return { valueSet };
  throw new NotFound(
    `The context ${quoted(context)} names no element with a binding. Write it as PROFILE#Type.element.`,
  );
}
