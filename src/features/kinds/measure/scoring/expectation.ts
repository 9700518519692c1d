// Compares a patient's results with an expected MeasureReport.
import type { Difference, Measurement } from '../../../../contract/test-results.js';
import { rounded } from '../../../../core/evaluation/values/decimals.js';
import {
  asObject,
  asString,
  objectsIn,
  type Json,
  type JsonObject,
} from '../../../../fhir/json.js';
import { nameIn } from './elements.js';
import { expectedPopulations, type ExpectedPopulation } from './expected-populations.js';
import type { Group, Stratifier } from './groups.js';
import { placeOf, type Place } from './measurements.js';
import { exclusionOf } from './membership.js';
import {
  membersIn,
  observedValues,
  scoreOf,
  sortedValues,
  strataOf,
  stratumName,
  type Member,
  type ScoredGroup,
} from './tally.js';

export interface Mismatch extends Omit<Difference, 'definitions'> {
  /** The criteria behind it, the deciding one first. */
  expressions: string[];
}

/** A group or a stratum. `group` is undefined if the Measure has no such thing. */
interface Section {
  group: Group | undefined;
  members: Member[];
  place: Place;
  expressions: string[];
}

const MISSING = '(not in the Measure)';

/** What MADiE calls a part in a report, where an older export of the Measure has another id. */
const DISPLAY_ID = /^(?:Group|Stratification_\d+)_(\d+)$/;

/** By id where both sides have ids, and else by position. */
function counterpartOf<T>(json: JsonObject, at: number, all: T[], idOf: (it: T) => unknown) {
  const isById = json.id !== undefined && all.some((it) => idOf(it) !== undefined);
  if (!isById) return all[at];
  const numberIn = (id: unknown) => DISPLAY_ID.exec(asString(id) ?? '')?.[1];
  const number = all.some((it) => numberIn(idOf(it))) ? undefined : numberIn(json.id);
  return number === undefined ? all.find((it) => idOf(it) === json.id) : all[Number(number) - 1];
}

function isSameConcept(expected: JsonObject | undefined, actual: JsonObject | undefined): boolean {
  const namesOf = (concept: JsonObject = {}) => {
    const codings = objectsIn(concept.coding);
    return codings.length > 0 ? codings : [{ code: concept.text, system: undefined }];
  };
  return namesOf(expected).some((a) =>
    namesOf(actual).some(
      (b) => a.code === b.code && (a.system ?? b.system) === (b.system ?? a.system),
    ),
  );
}

function valuesOfStratum(stratum: JsonObject, { parts }: Stratifier): JsonObject[] {
  const components = objectsIn(stratum.component);
  if (components.length === 0) return objectsIn(stratum.value);
  return parts.flatMap(({ name }, at) => {
    const component = components.find(({ code }) => nameIn(code) === name) ?? components[at];
    return objectsIn(component?.value);
  });
}

/** MADiE may write a 0 for each excluded episode, or for a patient who is not observed at all. */
function withoutPlaceholders(
  { populations, values }: ExpectedPopulation,
  { group, members }: Section,
  observed: number,
): (number | null)[] {
  const exclusions = populations.map(({ source }) => group && source && exclusionOf(group, source));
  const excluded = exclusions.flatMap((it) => membersIn(members, it)).length;
  let surplus = Math.min(values.length - observed, Math.max(excluded, observed === 0 ? 1 : 0));
  return values.filter((value) => value !== 0 || surplus-- <= 0);
}

export class Expectation {
  readonly expected: Measurement[] = [];
  readonly mismatches: Mismatch[] = [];

  constructor(report: JsonObject | undefined, groups: ScoredGroup[]) {
    for (const [at, json] of objectsIn(report?.group).entries()) {
      const scored = counterpartOf(json, at, groups, ({ group }) => group.id);
      const label = scored ? scored.group.label : (asString(json.id) ?? String(at + 1));
      const { group, members = [] } = scored ?? {};
      this.section(json, { group, members, place: placeOf(label), expressions: [] });
      for (const [position, stratifier] of objectsIn(json.stratifier).entries()) {
        this.stratifier(stratifier, position, scored, label);
      }
    }
  }

  private stratifier(
    json: JsonObject,
    at: number,
    scored: ScoredGroup | undefined,
    label?: string,
  ) {
    const all = scored?.group.stratifiers ?? [];
    const name = nameIn(json.code);
    const stratifier =
      all.find(({ id }) => id !== undefined && id === json.id) ??
      all.find((it) => it.name === name) ??
      all.find(({ parts }) => parts.length === 1 && parts[0]?.expression === name) ??
      counterpartOf(json, at, all, ({ id }) => id);
    if (scored && stratifier) {
      this.strata(objectsIn(json.stratum), scored, stratifier);
      return;
    }
    const place = placeOf(label, name ?? asString(json.id) ?? String(at + 1));
    for (const stratum of objectsIn(json.stratum)) {
      this.section(stratum, { group: undefined, members: [], place, expressions: [] });
    }
  }

  private strata(expected: JsonObject[], scored: ScoredGroup, stratifier: Stratifier): void {
    const { group, yesOrNo } = scored;
    const isYesOrNo = yesOrNo.has(stratifier);
    const isNo = ({ value }: JsonObject) => nameIn(value) === 'false';
    const actual = strataOf(scored, stratifier);
    const expressions = stratifier.parts.map(({ expression }) => expression);
    // MADiE fills the stratum `false` by inverting each count of `true`, which makes no true counts.
    const isInverted = (stratum: JsonObject) =>
      isYesOrNo && isNo(stratum) && expected.some((other) => areInverse(stratum, other));
    for (const stratum of expected.filter((it) => !isInverted(it))) {
      // For episodes, MADiE gives the stratum `true` a name such as "Strata-1".
      const values = isYesOrNo
        ? [{ text: String(!isNo(stratum)) }]
        : valuesOfStratum(stratum, stratifier);
      const members = actual
        .filter((it) => it.values.every((value, at) => isSameConcept(values[at], value)))
        .flatMap((it) => it.members);
      const place = placeOf(group.label, stratumName(stratifier.name, values, isYesOrNo));
      this.section(stratum, { group, members, place, expressions });
    }
  }

  private section(json: JsonObject, section: Section): void {
    const { group, members } = section;
    for (const expected of expectedPopulations(json, group?.populations ?? [])) {
      this.population(expected, section);
    }
    const score = asObject(json.measureScore)?.value;
    // MADiE writes 0 or 1 here whatever the result.
    if (typeof score !== 'number' || score === 0 || score === 1) return;
    const actual = group ? (scoreOf(group, members) ?? null) : MISSING;
    const places = Math.max(2, String(score).split('.')[1]?.length ?? 0);
    const isSame = typeof actual === 'number' && rounded(actual, places) === rounded(score);
    this.record('measure-score', score, actual, isSame, section, []);
  }

  private population(expected: ExpectedPopulation, section: Section): void {
    const { what, populations, isObservation, values } = expected;
    const own = populations.map(({ expression }) => expression);
    if (populations.length === 0) {
      // A zero for what the Measure lacks is true, and tests nothing.
      if (values.every((value) => value === 0)) return;
      this.record(what, isObservation ? values : (values[0] ?? null), MISSING, false, section, own);
    } else if (isObservation) {
      const actual = sortedValues(populations.flatMap((it) => observedValues(section.members, it)));
      const wanted = sortedValues(withoutPlaceholders(expected, section, actual.length));
      this.record(
        what,
        wanted,
        actual,
        String(wanted) === String(actual) && wanted.length === actual.length,
        section,
        own,
      );
    } else {
      const [wanted = null, actual] = [
        values[0],
        membersIn(section.members, populations[0]).length,
      ];
      this.record(what, wanted, actual, wanted === actual, section, own);
    }
  }

  private record(
    what: string,
    expected: Json,
    actual: Json,
    isSame: boolean,
    { place, group, expressions }: Section,
    own: string[],
  ): void {
    this.expected.push({ what, ...place, value: expected });
    if (isSame) return;
    const others = group?.populations.map(({ expression }) => expression) ?? [];
    const behind = [...new Set([...expressions, ...own, ...others])];
    this.mismatches.push({ what, ...place, expected, actual, expressions: behind });
  }
}

function areInverse(a: JsonObject, b: JsonObject): boolean {
  const [these, those] = [objectsIn(a.population), objectsIn(b.population)];
  return (
    a !== b &&
    these.length === those.length &&
    these.every(
      ({ count }, at) => count === undefined || (count === 0) !== (those[at]?.count === 0),
    )
  );
}
