// Whether what one profile says of an element lies within what another says.
import { quoted } from '../../../../fhir/finding.js';
import { stringsIn } from '../../../../fhir/json.js';
import { isA, isTypeOf } from '../../base/base-rules.js';
import { HL7_DEFINITIONS, urlOf } from '../../definitions/canonicals.js';
import type { Conformance } from '../../definitions/conformance.js';
import { eitherOf } from '../../finding-collector.js';
import type { Binding, Slicing } from '../../profiles/constraint-tree.js';
import { extensionValues } from '../../profiles/extension-values.js';
import { shown } from '../../profiles/value-check.js';
import type { ValueLimits } from '../../profiles/value-limits.js';
import { compareValues } from '../../value-order.js';
import type { Sources } from './element-view.js';

export const COMPLIES_WITH = 'structuredefinition-compliesWithProfile';
const MAX_CODES_SHOWN = 3;

export const maxText = (max: number): string => (max === Infinity ? '*' : String(max));

/** Whether a profile is, builds on or claims to meet one of `wider`. `undefined` if one is missing. */
export function buildsOnAny(
  canonical: string,
  wider: readonly string[],
  { conformance, definitions }: Sources,
): boolean | undefined {
  conformance.spend(wider.length);
  const urls = new Set(wider.map(urlOf));
  const types = [...urls]
    .map((url) => url.replace(HL7_DEFINITIONS, ''))
    .filter((name) => isTypeOf(definitions.fhir, name));
  let isCertain = true;
  const reached = new Set([canonical]);
  for (const next of reached) {
    if (urls.has(urlOf(next))) return true;
    conformance.spend(1 + types.length);
    const [profile] = conformance.editionsOf(next);
    if (profile === undefined) {
      isCertain = false;
      continue;
    }
    if (types.some((it) => isA({ type: profile.type, definitions }, it))) return true;
    const { structureDefinition } = profile.definition;
    const claimed = extensionValues(structureDefinition, COMPLIES_WITH);
    for (const url of stringsIn([
      structureDefinition.baseDefinition,
      ...claimed,
      ...profile.imposes,
    ])) {
      reached.add(url);
    }
  }
  return isCertain ? false : undefined;
}

/** A few codes that one binding allows and another certainly does not, as a sentence lists them. */
export function codesBeyond(
  binding: Binding,
  wider: Binding,
  conformance: Conformance,
): string | undefined {
  if (urlOf(binding.valueSet) === urlOf(wider.valueSet)) return undefined;
  const allowed = conformance.codesOf(wider, wider.container);
  const beyond: string[] = [];
  for (const [system, codes] of conformance.codesOf(binding, binding.container).listed) {
    conformance.spend(codes.size / 10);
    for (const code of codes) {
      if (allowed.has(code, system) === false) beyond.push(quoted(code));
      if (beyond.length === MAX_CODES_SHOWN) return eitherOf(beyond);
    }
  }
  return beyond.length > 0 ? eitherOf(beyond) : undefined;
}

/** Each limit, and the way in which it is loosened. */
const LOOSER = {
  minValue: -1,
  maxValue: 1,
  minLength: -1,
  maxLength: 1,
  maxDecimalPlaces: 1,
  maxSize: 1,
} as const;

/** The limits of `wider` that are loosened, or not stated at all, as `maxLength 10`. */
export function loosenedLimits(limits: ValueLimits, wider: ValueLimits): string[] {
  return (Object.keys(LOOSER) as (keyof typeof LOOSER)[]).flatMap((name) => {
    const [own, bound] = [limits[name], wider[name]];
    if (bound === undefined) return [];
    return own === undefined || compareValues(own, bound) === LOOSER[name]
      ? `${name} ${shown(bound)}`
      : [];
  });
}

const RULES = ['open', 'openAtEnd', 'closed'];

/** What `wider` asks of a slicing that this one does not. */
export function loosenedSlicing(slicing: Slicing, wider: Slicing): string | undefined {
  if (RULES.indexOf(slicing.rules) < RULES.indexOf(wider.rules))
    return `the rules ${quoted(wider.rules)}`;
  if (wider.ordered && !slicing.ordered) return 'ordered slices';
  // R5 merged these two kinds.
  const keyOf = ({ type, path }: Slicing['discriminators'][number]) =>
    `${type === 'pattern' ? 'value' : type} ${path}`;
  const own = new Set(slicing.discriminators.map(keyOf));
  const lost = wider.discriminators.find((it) => !own.has(keyOf(it)));
  return lost && `the discriminator ${quoted(`${lost.type}: ${lost.path}`)}`;
}
