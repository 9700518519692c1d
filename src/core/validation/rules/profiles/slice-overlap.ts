import type { Constraint, Slicing } from '../../profiles/constraint-tree.js';
import { constraintsAt, extensionUrlOf, parseSteps } from '../../profiles/discriminator-path.js';
import { matchesPattern } from '../../plain-json.js';
import type { ElementView, Sources } from './element-view.js';
import { buildsOnAny, codesBeyond } from './narrowing.js';

type Answer = boolean | undefined;

const STEPS_FOR_A_COMPARISON = 40;

const valuesIn = (constraints: Constraint[]) =>
  constraints.flatMap(({ fixed, patterns }) =>
    fixed === undefined ? patterns : [fixed, ...patterns],
  );

function byValue(own: Constraint[], wider: Constraint[], { conformance }: Sources): Answer {
  const [values, wanted] = [valuesIn(own), valuesIn(wider)];
  conformance.spend(values.length * wanted.length);
  if (wanted.length > 0)
    return wanted.every((it) => values.some((value) => matchesPattern(value, it)));
  const [binding, allowed] = [own, wider].map(
    (all) => all.find((it) => it.binding?.strength === 'required')?.binding,
  );
  if (binding === undefined || allowed === undefined) return undefined;
  if (binding.valueSet === allowed.valueSet) return true;
  return codesBeyond(binding, allowed, conformance) === undefined ? undefined : false;
}

function byType(own: Constraint[], wider: Constraint[], sources: Sources): Answer {
  const [types, allowed] = [own, wider].map((all) => all.find((it) => it.types)?.types);
  if (allowed === undefined) return undefined;
  const isWithin = (canonicals: string[], wanted: string[]) =>
    wanted.length === 0 ||
    (canonicals.length > 0 && canonicals.every((it) => buildsOnAny(it, wanted, sources)));
  sources.conformance.spend(allowed.length * (types?.length ?? 0));
  const fits = types?.every(({ code, profiles, targetProfiles }) =>
    allowed.some(
      (it) =>
        it.code === code &&
        isWithin(profiles, it.profiles) &&
        isWithin(targetProfiles, it.targetProfiles),
    ),
  );
  // Profiles that do not build on each other may still describe the same items.
  return fits === true ? true : undefined;
}

function byExistence(own: Constraint[], wider: Constraint[]): Answer {
  const [a, b] = [own, wider].map((all) =>
    all.some(({ min }) => min > 0) ? 1 : all.some(({ max }) => max === 0) ? 0 : undefined,
  );
  return b === undefined ? undefined : a === b;
}

const COMPARISONS = new Map([
  ['value', byValue],
  ['pattern', byValue],
  ['type', byType],
  ['profile', byType],
  ['exists', byExistence],
]);

/** Whether each item of `view` is in another profile's slice, by that profile's discriminators. */
export function isWithinSlice(
  view: ElementView,
  slice: ElementView,
  slicing: Slicing | undefined,
  sources: Sources,
): Answer {
  const urlOf = ({ layers }: ElementView) => layers.map(extensionUrlOf).find((url) => url);
  sources.conformance.spend(STEPS_FOR_A_COMPARISON);
  if (slice.types[0]?.code === 'Extension' && urlOf(slice)) return urlOf(view) === urlOf(slice);
  const answers = (slicing?.discriminators ?? []).map(({ type, path }) => {
    const compare = COMPARISONS.get(type);
    const steps = parseSteps(compare === byType ? path.replace(/\.?resolve\(\)$/, '') : path);
    const at = ({ layers }: ElementView) =>
      layers.flatMap((it) => constraintsAt(it, steps ?? [], sources.conformance));
    return steps && compare?.(at(view), at(slice), sources);
  });
  return answers.includes(false) ? false : answers.includes(true) || undefined;
}
