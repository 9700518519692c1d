import { quoted } from '../../../../fhir/finding.js';
import { asString, objectsIn } from '../../../../fhir/json.js';
import { urlOf } from '../../definitions/canonicals.js';
import type { Invariant } from '../../invariants/invariant.js';
import type { Constraint } from '../../profiles/constraint-tree.js';
import type { ElementCheck } from './stated-element.js';

const RULE = 'profile-invariant';

/** FHIRPath that differs only in its spacing is the same. */
export const withoutSpaces = (expression: string): string => expression.replace(/\s+/g, '');

/** Every invariant at or below an element. */
export const invariantsBelow = ({ invariants, children, slices }: Constraint): Invariant[] => [
  ...invariants.values(),
  ...[...children.values(), ...slices.values()].flatMap(invariantsBelow),
];

/** Makes the check for one list of elements, in which a key may stand for only one rule. */
export function invariantCheck(inherited: readonly Invariant[]): ElementCheck {
  const ofBase = new Map(inherited.map((invariant) => [invariant.key, invariant]));
  const earlier = new Map<string, string>();
  return ({ stated, base, derived, definition, context, fault }) => {
    for (const { key, expression, human, source } of objectsIn(stated.constraint)) {
      if (typeof key !== 'string' || typeof expression !== 'string' || key === 'ele-1') continue;
      if (typeof source === 'string' && urlOf(source) !== definition.url) continue;
      const text = withoutSpaces(expression);
      const taken =
        ofBase.get(key) ??
        base.baseRules.flatMap((it) => it.invariants).find((it) => it.key === key);
      // HL7 has corrected some expressions, and kept their words.
      if (
        taken &&
        (taken.human === asString(human) || withoutSpaces(taken.expression).includes(text))
      )
        continue;
      if (taken) {
        fault(RULE, `has an invariant ${quoted(key)}, but its base has another with that key.`);
      } else if ((earlier.get(key) ?? text) !== text) {
        fault(
          RULE,
          `has an invariant ${quoted(key)}, but an earlier element has another with that key.`,
        );
      }
      if (!earlier.has(key)) earlier.set(key, text);
      const types = derived.types.map(({ code }) => code);
      const reason = context.fhirPathFault({ expression, types });
      if (reason !== undefined) fault(RULE, `has an invariant ${quoted(key)} that ${reason}`);
    }
  };
}
