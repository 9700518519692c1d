import { asString } from '../../../../fhir/json.js';
import { maxText } from './narrowing.js';
import type { ElementCheck, StatedElement } from './stated-element.js';

const RULE = 'differential-cardinality';

/** HL7 revises its extensions, and another edition may have parts that the held one forbids. */
function isPartOfHl7Extension({ derived, sources }: StatedElement): boolean {
  const profile = derived.parent?.types[0]?.profiles[0];
  if (profile === undefined || derived.spec?.path !== 'Extension.extension') return false;
  return sources.conformance.editionsOf(profile)[0]?.definition.userSupplied === false;
}

export const checkCardinality: ElementCheck = (element) => {
  const { stated, base, derived, fault } = element;
  const { min } = stated;
  const max = stated.max === '*' ? Infinity : Number(asString(stated.max));
  if (typeof min === 'number' && min < base.min) {
    // Tools write the minimum 0 on a slice without meaning to change it.
    const severity = base.sliced ? 'warning' : 'error';
    fault(RULE, `has the minimum ${min}, but its base requires at least ${base.min}.`, severity);
  }
  if (max > base.max) {
    fault(
      RULE,
      `has the maximum ${maxText(max)}, but its base allows at most ${base.max}.`,
      isPartOfHl7Extension(element) ? 'warning' : 'error',
    );
  }
  const isOwnFault = typeof min === 'number' && min > max;
  if (derived.min > derived.max && !isOwnFault && (min ?? stated.max) !== undefined) {
    fault(
      RULE,
      `cannot be met: it requires at least ${derived.min} and allows at most ${derived.max}.`,
    );
  }
};

export const checkFlags: ElementCheck = ({ stated, base, definition, fault }) => {
  const rule = 'differential-flag';
  if (stated.mustSupport === false && base.mustSupport) {
    fault(rule, 'has mustSupport false, but it is true in its base.');
  }
  // An extension defines its own meaning, so these are for its definition to say.
  const isExtension = base.types[0]?.code === 'Extension';
  // A snapshot repeats that of the base.
  const isOwn = definition.differential !== undefined;
  if (stated.meaningWhenMissing !== undefined && isOwn && !isExtension && base.spec) {
    fault(rule, 'has a meaningWhenMissing, which only the definition of an element may give.');
  }
  if (stated.isModifier === false && base.isModifier) {
    fault(rule, 'has isModifier false, but it is a modifier in its base.');
  }
  if (!base.spec || isExtension || definition.type === 'Extension') return;
  if (stated.isModifier === true && !base.isModifier) {
    fault(rule, 'has isModifier true, which only the definition of an element may say.', 'warning');
  }
  const isSummary = base.spec.element.summary === true;
  if (typeof stated.isSummary === 'boolean' && stated.isSummary !== isSummary) {
    fault(
      rule,
      `has isSummary ${stated.isSummary}, but a profile cannot change what is in a summary.`,
    );
  }
};
