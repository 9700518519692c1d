import type { Definitions } from '../../../../fhir/definitions.js';
import { quoted } from '../../../../fhir/finding.js';
import { asString, objectsIn, stringsIn, type JsonObject } from '../../../../fhir/json.js';
import { FHIR_RELEASES } from '../../../../fhir/release.js';
import { isA, isTypeOf } from '../../base/base-rules.js';
import { HL7_DEFINITIONS } from '../../definitions/canonicals.js';
import { eitherOf, shortened } from '../../finding-collector.js';
import { profileElementOf, type AllowedType } from '../../profiles/constraint-tree.js';
import { buildsOnAny } from './narrowing.js';
import type { ElementCheck, StatedElement } from './stated-element.js';

const RULE = 'differential-type';
const FHIRPATH_TYPES = 'http://hl7.org/fhirpath/';

/** FHIR's versions and tools disagree on the type of an id, and of an extension's url. */
const PLAIN_TEXT = new Set(['string', 'id', 'uri']);

export const listed = (canonicals: readonly string[]): string =>
  shortened(eitherOf(canonicals.map((it) => it.replace(HL7_DEFINITIONS, ''))));

function checkCode({ base, sources, fault }: StatedElement, code: string): AllowedType | undefined {
  const { spec, types } = base;
  const { definitions } = sources;
  sources.conformance.spend(types.length);
  const same = types.find((type) => type.code === code);
  if (same !== undefined || !spec || types.length === 0 || code.startsWith(FHIRPATH_TYPES))
    return same;
  if ((spec.element.attribute || spec.element.name === 'id') && PLAIN_TEXT.has(code))
    return undefined;
  const isBackbone = types.some((type) => type.code.includes('.'));
  if (isBackbone && (code === 'BackboneElement' || code === 'Element')) return undefined;

  const wider = types.find(
    (type) => definitions.isType(code) && isA({ type: code, definitions }, type.code),
  );
  if (wider !== undefined && isA({ type: code, definitions }, 'Resource')) return wider;
  const allowed = isBackbone ? 'BackboneElement' : listed(types.map((type) => type.code));
  // In a choice, another type means another name in JSON. Elsewhere a narrower type does no harm.
  const severity = wider && !spec.element.choice ? 'warning' : 'error';
  fault(RULE, `has the type ${quoted(code)}, but its base allows only ${allowed}.`, severity);
  return undefined;
}

export const checkTypesAgainstBase: ElementCheck = (element) => {
  const { stated, base, derived, sources, fault } = element;
  if (base.sliced?.types.length && base.types.length === 0 && derived.max > 0) {
    const allowed = listed(base.sliced.types.map(({ code }) => code));
    fault(RULE, `is of a type that its base does not allow. It allows only ${allowed}.`);
  }
  for (const type of objectsIn(stated.type)) {
    const code = asString(type.code);
    const wider = code === undefined ? undefined : checkCode(element, code);
    if (wider === undefined) continue;
    const outside = (own: unknown, allowed: string[]) =>
      allowed.length === 0
        ? []
        : stringsIn(own).filter((it) => buildsOnAny(it, allowed, sources) === false);
    for (const target of outside(type.targetProfile, wider.targetProfiles)) {
      fault(
        RULE,
        `may refer to ${listed([target])}, but its base allows only ${listed(wider.targetProfiles)}.`,
      );
    }
    // Both profiles then apply, which a value may well meet.
    for (const profile of outside(type.profile, wider.profiles)) {
      fault(
        RULE,
        `has the profile ${listed([profile])}, which is not based on ${listed(wider.profiles)} as in its base.`,
        'warning',
      );
    }
    const modes = wider.aggregation ?? [];
    const isAllowed = (mode: string) =>
      modes.includes(mode) || (mode === 'bundled' && modes.includes('referenced'));
    const added = modes.length > 0 && stringsIn(type.aggregation).find((mode) => !isAllowed(mode));
    if (added)
      fault(
        RULE,
        `has the aggregation ${quoted(added)}, but its base allows only ${listed(modes)}.`,
      );
  }
};

/** While a choice has several types, only the children that all of them have can be constrained. */
export const checkChildOfChoice: ElementCheck = ({ stated, derived, fault }) => {
  const { parent } = derived;
  if (!parent?.spec?.element.choice || parent.types.length < 2) return;
  if (/\.(id|extension)$/.test(asString(stated.path) ?? '')) return;
  // A type profile that is not held may have narrowed the choice.
  for (let above = parent.parent; above; above = above.parent) {
    if (above.types.length === 0 || above.types.some(({ profiles }) => profiles.length > 0)) return;
  }
  fault(
    'differential-path',
    'is inside a choice of several types. Allow only one type, or constrain the slice for that type.',
  );
};

function checkProfiles({ derived, sources, fault }: StatedElement, type: JsonObject, code: string) {
  const { conformance, definitions } = sources;
  if (profileElementOf(type) !== undefined || !definitions.isType(code)) return;
  for (const canonical of stringsIn(type.profile)) {
    const editions = conformance.editionsOf(canonical);
    const [profile] = editions;
    if (profile === undefined || !definitions.isType(profile.type)) continue;
    if (!isA({ type: profile.type, definitions }, code)) {
      fault(RULE, `has the type ${code}, but its profile ${profile.name} is for ${profile.type}.`);
    }
    const list = derived.spec?.element.name;
    if (profile.type !== 'Extension' || (list !== 'extension' && list !== 'modifierExtension'))
      continue;
    const isModifier = list === 'modifierExtension';
    if (editions.every(({ root, gap }) => root.isModifier !== isModifier && gap === undefined)) {
      fault(
        RULE,
        `names ${profile.name}, which belongs in ${isModifier ? 'extension' : 'modifierExtension'}.`,
      );
    }
  }
}

const lacksUrl = (type: string, definitions: Definitions): boolean =>
  definitions.isResourceType(type) &&
  !definitions.isCanonicalType(type) &&
  !definitions.structureOf(type).members.has('url');

function checkTargets(
  { base, sources, fault }: StatedElement,
  type: JsonObject,
  code: string,
): void {
  const { conformance, definitions } = sources;
  // FHIR itself has a few canonicals whose targets have no url.
  const isNew = (canonical: string) =>
    base.spec && !base.types.some(({ targetProfiles }) => targetProfiles.includes(canonical));
  for (const canonical of stringsIn(type.targetProfile)) {
    const [profile] = conformance.editionsOf(canonical);
    // A logical model may be a target.
    if (profile === undefined || !definitions.isType(profile.type)) continue;
    const target = { type: profile.type, definitions };
    if (!isA(target, 'Resource')) {
      fault(
        RULE,
        `has the target ${profile.name}, which is for ${profile.type} and not for a resource.`,
      );
    } else if (code === 'canonical' && isNew(canonical) && lacksUrl(profile.type, definitions)) {
      fault(RULE, `is a canonical, but its target ${profile.type} has no url.`);
    }
  }
}

/** For a new type or a logical model. A type code that is no url names one of FHIR's types. */
export const checkTypesExist: ElementCheck = ({ stated, definition, sources, fault }) => {
  for (const code of stringsIn(objectsIn(stated.type).map((type) => type.code))) {
    if (code.includes(':') || code === definition.type) continue;
    if (FHIR_RELEASES.some((fhir) => isTypeOf(fhir, code)) || code === 'Base') continue;
    if (sources.conformance.editionsOf(HL7_DEFINITIONS + code).length > 0) continue;
    fault(
      RULE,
      `has the type ${quoted(code)}, which FHIR does not define. Name another model by its url.`,
    );
  }
};

/** Checks that each profile and target profile is for what its type holds. */
export const checkTypeProfiles: ElementCheck = (element) => {
  for (const type of objectsIn(element.stated.type)) {
    const code = asString(type.code);
    if (code === undefined) continue;
    checkProfiles(element, type, code);
    checkTargets(element, type, code);
  }
};
