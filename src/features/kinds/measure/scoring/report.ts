import { UNKNOWN } from '../../../../core/evaluation/results/parameter-writer.js';
import {
  asString,
  listOrNothing,
  withoutUndefined,
  type JsonObject,
  type Resource,
} from '../../../../fhir/json.js';
import { formatCanonical } from '../../../../versioning/canonical.js';
import { OBSERVATION } from './elements.js';
import type { Group, Population, Stratifier } from './groups.js';
import {
  membersIn,
  observedValues,
  populationsIn,
  scoreOf,
  strataOf,
  type Member,
  type ScoredGroup,
} from './tally.js';

export type ReportType = 'individual' | 'summary' | 'subject-list';

/** Holds an observed value that `count`, an integer, cannot. */
export const OBSERVED_VALUE = 'urn:canonry:observed-value';

const POPULATION_SYSTEM = 'http://terminology.hl7.org/CodeSystem/measure-population';

export interface ReportHeader {
  type: ReportType;
  measure: Resource;
  period: JsonObject;
  subject: string | undefined;
}

/** What a report carries beside its groups. */
export interface Supplement {
  contained: Resource[];
  references: string[];
}

/** FHIR has one code for all observations, so the text tells a ratio's two apart. */
const codeOf = ({ code, what }: Population): JsonObject => ({
  coding: [{ system: POPULATION_SYSTEM, code }],
  text: what === code && code !== OBSERVATION ? undefined : what,
});

function observedMembers(value: number | null): JsonObject {
  if (value === null) return { _count: UNKNOWN };
  if ((value | 0) === value) return { count: value };
  return { extension: [{ url: OBSERVED_VALUE, valueDecimal: value }] };
}

class GroupWriter {
  readonly lists: Resource[] = [];

  constructor(private readonly type: ReportType) {}

  group(scored: ScoredGroup): JsonObject {
    const { group, members } = scored;
    return {
      id: group.id,
      code: group.code,
      ...this.results(group, group.populations, members),
      stratifier: listOrNothing(group.stratifiers.map((it) => this.stratifier(scored, it))),
    };
  }

  private stratifier(scored: ScoredGroup, stratifier: Stratifier): JsonObject {
    const { id, code, name, parts, hasComponents } = stratifier;
    const strata = strataOf(scored, stratifier).map(({ values, members }) => ({
      value: hasComponents ? undefined : values[0],
      component: hasComponents
        ? parts.map((part, at) => ({ code: part.code ?? { text: part.name }, value: values[at] }))
        : undefined,
      ...this.results(scored.group, populationsIn(scored.group, stratifier), members),
    }));
    return { id, code: [code ?? { text: name }], stratum: listOrNothing(strata) };
  }

  private results(group: Group, populations: Population[], members: Member[]): JsonObject {
    const score = scoreOf(group, members);
    return {
      population: listOrNothing(populations.flatMap((it) => this.population(it, members))),
      measureScore: score === undefined ? undefined : { value: score },
    };
  }

  /** One patient's report lists each observed value, as test cases do. Others count them. */
  private population(population: Population, all: Member[]): JsonObject[] {
    const code = codeOf(population);
    if (population.code === OBSERVATION && this.type === 'individual') {
      return observedValues(all, population).map((value) => ({ code, ...observedMembers(value) }));
    }
    const members = membersIn(all, population);
    const isListed = this.type === 'subject-list' && members.length > 0;
    return [
      { code, count: members.length, subjectResults: isListed ? this.list(members) : undefined },
    ];
  }

  private list(members: Member[]): JsonObject {
    const id = `subjects-${this.lists.length + 1}`;
    const patients = new Set(members.flatMap(({ patient }) => patient ?? []));
    const entry = listOrNothing([...patients].map((reference) => ({ item: { reference } })));
    this.lists.push({ resourceType: 'List', id, status: 'current', mode: 'snapshot', entry });
    return { reference: `#${id}` };
  }
}

/** It has no `date`, so that the same data always gives the same report. */
export function reportOf(
  { type, measure, period, subject }: ReportHeader,
  groups: ScoredGroup[],
  supplement: Supplement = { contained: [], references: [] },
): Resource {
  const writer = new GroupWriter(type);
  const group = groups.map((scored) => writer.group(scored));
  const url = asString(measure.url) ?? `Measure/${asString(measure.id) ?? 'unknown'}`;
  return withoutUndefined({
    resourceType: 'MeasureReport',
    contained: listOrNothing([...writer.lists, ...supplement.contained]),
    status: 'complete',
    type,
    measure: formatCanonical(url, asString(measure.version)),
    subject: subject === undefined ? undefined : { reference: subject },
    period,
    improvementNotation: measure.improvementNotation,
    group,
    evaluatedResource: listOrNothing(supplement.references.map((reference) => ({ reference }))),
  });
}
