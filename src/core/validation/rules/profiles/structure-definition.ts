import { quoted } from '../../../../fhir/finding.js';
import { asString, type JsonObject } from '../../../../fhir/json.js';
import { baseRulesAt, isA } from '../../base/base-rules.js';
import { urlOf } from '../../definitions/canonicals.js';
import type { ElementNode } from '../../element-node.js';
import { shortened } from '../../finding-collector.js';
import type { Profile } from '../../profiles/profile.js';
import { reporterOf } from '../reporter.js';
import type { Rule, RuleContext } from '../rule.js';
import { checkCompliance } from './complies-with.js';
import { checkBindingAgainstBase, checkBindingTarget, checkFixedCode } from './element-bindings.js';
import { checkCardinality, checkFlags } from './element-cardinality.js';
import { invariantCheck, invariantsBelow } from './element-invariants.js';
import { checkElements } from './element-list.js';
import { checkSlice, checkSlicing } from './element-slicing.js';
import {
  checkChildOfChoice,
  checkTypeProfiles,
  checkTypesAgainstBase,
  checkTypesExist,
} from './element-types.js';
import { checkValuesAgainstBase, checkValueTypes } from './element-values.js';
import {
  checkInheritedObligations,
  checkObligationElement,
  isObligationProfile,
} from './obligation-profiles.js';
import { newElementCheck } from './new-elements.js';
import type { ElementCheck } from './stated-element.js';

/** These need no base. */
const OWN_CHECKS = [checkTypeProfiles, checkValueTypes, checkBindingTarget];

const AGAINST_BASE = [
  checkCardinality,
  checkFlags,
  checkTypesAgainstBase,
  checkChildOfChoice,
  checkValuesAgainstBase,
  checkBindingAgainstBase,
  checkFixedCode,
  checkSlicing,
  checkSlice,
];

const checkIsTyped: ElementCheck = ({ stated, fault }) => {
  const isRoot = !asString(stated.path)?.includes('.');
  if (isRoot || stated.type !== undefined || stated.contentReference !== undefined) return;
  fault('differential-type', 'has neither a type nor a contentReference.');
};

function kindOf({ type, definition }: Profile, { definitions }: ElementNode): string | undefined {
  if (definition.userSupplied) return asString(definition.structureDefinition.kind);
  if (definitions.isPrimitive(type)) return 'primitive-type';
  return isA({ type, definitions }, 'Resource') ? 'resource' : 'complex-type';
}

/** How the type, kind and derivation disagree with the base. */
function baseFault(
  node: ElementNode,
  base: Profile,
): [element: string, message: string] | undefined {
  const { type, kind, derivation } = node.object ?? {};
  if (typeof type !== 'string' || typeof kind !== 'string') return undefined;
  if (derivation === undefined) {
    // R5 says so itself, in sdf-27.
    if (node.definitions.fhir === 'r5') return undefined;
    return [
      'derivation',
      'A StructureDefinition with a base needs a derivation: constraint or specialization.',
    ];
  }
  const baseKind = kindOf(base, node) ?? kind;
  if (derivation !== 'constraint') {
    if (type === base.type && kind !== 'logical') {
      return [
        'type',
        `A specialization defines a new type, but ${quoted(type)} is that of its base. A profile has the derivation constraint.`,
      ];
    }
    const isApart = (kind === 'resource') !== (baseKind === 'resource');
    if (kind === 'logical' || base.type === 'Base' || !isApart) return undefined;
  } else if (shortened(type) !== base.type) {
    return [
      'type',
      `A profile keeps the type of its base, which is ${base.type} and not ${quoted(type)}.`,
    ];
  }
  return kind === baseKind
    ? undefined
    : ['kind', `The kind is ${quoted(kind)}, but that of its base is ${quoted(baseKind)}.`];
}

/** The base, if it is held and the elements can be compared with it. */
function checkedBase(node: ElementNode, context: RuleContext): Profile | undefined {
  const { report, checker } = context;
  const { baseDefinition: canonical, url, version } = node.object ?? {};
  if (typeof canonical !== 'string') return undefined;
  const path = `${node.path}.baseDefinition`;
  const error = reporterOf(context, 'profile-base');
  // An earlier version of itself may be its base.
  if (urlOf(canonical) === url && [url, `${url}|${asString(version) ?? ''}`].includes(canonical)) {
    error({ path }, 'A StructureDefinition cannot be its own base.');
    return undefined;
  }
  const [base] = checker.conformance.editionsOf(canonical);
  const gap = base
    ? base.gap && `in its base, ${base.gap}`
    : `its base ${shortened(canonical)} was not found`;
  if (gap !== undefined) {
    const message = `This StructureDefinition was checked only in part: ${gap}.`;
    report.notChecked({ severity: 'warning', rule: 'profile-incomplete', path, message });
  }
  const [element, message] = (base && baseFault(node, base)) ?? [];
  if (message !== undefined) error({ path: `${node.path}.${element ?? ''}` }, message);
  return element === 'type' ? undefined : base;
}

function checksAgainst(base: Profile | undefined, definition: JsonObject): ElementCheck[] {
  if (base === undefined || base.gap !== undefined) return [];
  return isObligationProfile(definition) ? [...AGAINST_BASE, checkObligationElement] : AGAINST_BASE;
}

/** Checks that a StructureDefinition is sound, and that a profile only narrows its base. */
export const checkStructureDefinition: Rule = (node, context) => {
  const { object: definition = {}, definitions } = node;
  const found = checkedBase(node, context);
  const isProfile = definition.derivation === 'constraint';
  const base = isProfile ? found : undefined;
  const isOfFhirType = isProfile && definition.kind !== 'logical';
  const type = isOfFhirType ? asString(definition.type) : undefined;
  const baseRoots = base ? [base.root] : [];
  const inherited = [
    ...(found && definitions.isType(found.type)
      ? baseRulesAt(definitions.fhir, found.type).invariants
      : []),
    ...(found ? invariantsBelow(found.root) : []),
  ];
  context.checker.conformance.spend(inherited.length);

  const [[differential], [snapshot]] = [
    node.childrenNamed('differential'),
    node.childrenNamed('snapshot'),
  ];
  const authored = differential ?? snapshot;
  const list = { definition, type, baseRoots };
  if (authored !== undefined) {
    const checks = [...OWN_CHECKS, invariantCheck(inherited), ...checksAgainst(base, definition)];
    if (!isOfFhirType) checks.push(checkTypesExist);
    if (definition.derivation === 'specialization') checks.push(newElementCheck(authored, found));
    checkElements({ ...list, node: authored, checks, isAuthored: true }, context);
  }
  if (snapshot !== undefined) {
    const checks = definition.kind === 'logical' ? [] : [checkIsTyped];
    if (differential !== undefined) checks.push(checkValueTypes);
    checkElements({ ...list, node: snapshot, checks, isAuthored: false }, context);
  }
  checkInheritedObligations(node, context);
  if (base !== undefined) checkCompliance(node, base, context);
};
