import { asString, objectsIn, type Resource } from '../../../fhir/json.js';

/** One `MessageDefinition.focus`. */
export interface FocusRule {
  type: string;
  profile: string | undefined;
  min: number;
  /** Infinite for `*`, and where none is given. */
  max: number;
}

export const focusRulesOf = (definition: Resource): FocusRule[] =>
  objectsIn(definition.focus).map(({ code, profile, min, max }) => ({
    type: asString(code) ?? '',
    profile: asString(profile),
    min: typeof min === 'number' ? min : 0,
    max: /^\d+$/.test(asString(max) ?? '') ? Number(max) : Infinity,
  }));

/**
 * Whether the definition uses `focus` to list all that the Bundle holds. No header points to a
 * header, and a Bundle beside other types is the message itself unless the header points to one.
 */
export function listsWholeBundle(
  rules: readonly FocusRule[],
  focusedTypes: readonly string[],
): boolean {
  const lists = (type: string) => rules.some((rule) => rule.type === type);
  return (
    lists('MessageHeader') ||
    (lists('Bundle') &&
      rules.some(({ type }) => type !== 'Bundle') &&
      !focusedTypes.includes('Bundle'))
  );
}

export function describeRange(min: number, max: number): string {
  if (min === max) return `exactly ${min}`;
  return max === Infinity ? `at least ${min}` : `${min} to ${max}`;
}
