// A Measure's groups, read from the resource and its extensions.
import { EvaluationError } from '../../../../core/evaluation/evaluation-error.js';
import { asObject, asString, objectsIn, type JsonObject } from '../../../../fhir/json.js';
import {
  basisOf,
  codeOf,
  extensionValues,
  isScoring,
  lackingPopulations,
  nameIn,
  OBSERVATION,
  POPULATIONS_OF,
  scoringOf,
  type Scoring,
} from './elements.js';

export interface Population {
  id: string | undefined;
  code: string;
  /** Its name in results: the code, `denominator-observation` and the like, and a number from the second on. */
  what: string;
  /** The name of a definition, or of a function for an observation. */
  expression: string;
  /** What an observation observes, or which initial population a ratio's term is drawn from. */
  source?: Population | undefined;
  aggregateMethod: string | undefined;
}

export interface Stratifier {
  id: string | undefined;
  code: JsonObject | undefined;
  name: string;
  hasComponents: boolean;
  /** Its components, or else its own criteria alone. */
  parts: { code: JsonObject | undefined; name: string; expression: string }[];
  /** Codes of populations. Empty means all. */
  appliesTo: string[];
}

export interface Group {
  id: string | undefined;
  code: JsonObject | undefined;
  /** Its number, if the Measure has several groups. Results go by that, since tools make up new ids. */
  label: string | undefined;
  scoring: Scoring;
  /** `boolean`, a resource type, or undefined if the Measure does not say. */
  basis: string | undefined;
  populations: Population[];
  stratifiers: Stratifier[];
}

export function expressionOf({ criteria }: JsonObject, subject: string): string {
  const { language, expression } = asObject(criteria) ?? {};
  if (typeof language === 'string' && !language.startsWith('text/cql')) {
    throw new EvaluationError(`${subject} is written in ${language}, and only CQL can be run.`);
  }
  if (typeof expression === 'string') return expression;
  throw new EvaluationError(`${subject} has no criteria.`);
}

function readPopulation(json: JsonObject, scoring: Scoring, where: string): Population {
  const allowed = Object.values<string[]>(POPULATIONS_OF[scoring]).flat();
  const code = codeOf(json.code);
  if (code === undefined || !allowed.includes(code)) {
    const found = code ?? 'with no code';
    throw new EvaluationError(
      `${where} has a population ${found}, which ${scoring} scoring does not allow.`,
    );
  }
  return {
    id: asString(json.id),
    code,
    what: code,
    expression: expressionOf(json, `The ${code} of ${where.toLowerCase()}`),
    aggregateMethod: extensionValues(json, 'aggregateMethod')[0]?.toLowerCase(),
  };
}

/** Measures older than criteriaReference tell a ratio's observations apart by name alone. */
function impliedSource(
  { code, expression }: Population,
  all: Population[],
): Population | undefined {
  const withCode = (wanted: string | undefined) => all.filter((it) => it.code === wanted);
  const named = /denom|numer/i.exec(expression)?.[0].toLowerCase();
  const candidates =
    code === OBSERVATION
      ? [
          ...withCode('measure-population'),
          ...withCode(named && (named === 'denom' ? 'denominator' : 'numerator')),
        ]
      : withCode('initial-population');
  return candidates.length === 1 ? candidates[0] : undefined;
}

function sourceOf(population: Population, json: JsonObject, all: Population[], where: string) {
  const [reference] = extensionValues(json, 'criteriaReference');
  const isObservation = population.code === OBSERVATION;
  const possible = all.filter(({ code }) =>
    isObservation ? code !== OBSERVATION : code === 'initial-population',
  );
  const source =
    possible.find(({ id }) => id !== undefined && id === reference) ??
    possible.find(({ code, expression }) => code === reference || expression === reference) ??
    impliedSource(population, all);
  if (source !== undefined) return source;
  throw new EvaluationError(
    `${where} does not say which population "${population.expression}" ${isObservation ? 'observes' : 'is drawn from'}. Give it a criteriaReference extension with that population's id.`,
  );
}

function checkPopulations(populations: Population[], scoring: Scoring, where: string): void {
  const countOf = (code: string) => populations.filter((it) => it.code === code).length;
  const [missing] = lackingPopulations(
    scoring,
    populations.map(({ code }) => code),
  );
  if (missing)
    throw new EvaluationError(`${where} has no ${missing}, which ${scoring} scoring needs.`);
  for (const { code } of populations) {
    const most = scoring === 'ratio' && code === 'initial-population' ? 2 : 1;
    if (code === OBSERVATION || countOf(code) <= most) continue;
    throw new EvaluationError(`${where} has ${countOf(code)} populations with the code ${code}.`);
  }
}

function readPopulations(group: JsonObject, scoring: Scoring, where: string): Population[] {
  const sources = objectsIn(group.population);
  const populations = sources.map((json) => readPopulation(json, scoring, where));
  checkPopulations(populations, scoring, where);
  const counts = new Map<string, number>();
  for (const [at, population] of populations.entries()) {
    const { code } = population;
    const isTerm = scoring === 'ratio' && (code === 'denominator' || code === 'numerator');
    if (isTerm || code === OBSERVATION) {
      population.source = sourceOf(population, sources[at] ?? {}, populations, where);
    }
    const observed = code === OBSERVATION ? population.source?.code : undefined;
    const isOfTerm = observed === 'denominator' || observed === 'numerator';
    const name = isOfTerm ? `${observed}-observation` : code;
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    population.what = count === 1 ? name : `${name} ${count}`;
  }
  return populations;
}

function readStratifiers(group: JsonObject, where: string): Stratifier[] {
  const names = new Set<string>();
  return objectsIn(group.stratifier).map((json, at) => {
    const components = objectsIn(json.component);
    const parts = (components.length > 0 ? components : [json]).map((part) => {
      const expression = expressionOf(part, `Stratifier ${at + 1} of ${where.toLowerCase()}`);
      return { code: asObject(part.code), name: nameIn(part.code) ?? expression, expression };
    });
    const wanted = nameIn(json.code) ?? parts.map(({ name }) => name).join(', ');
    const name = names.has(wanted) ? `${wanted} ${at + 1}` : wanted;
    names.add(name);
    return {
      id: asString(json.id),
      code: asObject(json.code),
      name,
      hasComponents: components.length > 0,
      parts,
      appliesTo: extensionValues(json, 'appliesTo'),
    };
  });
}

function knownScoringOf(measure: JsonObject, group: JsonObject, where: string): Scoring {
  const code = scoringOf(measure, group);
  if (isScoring(code)) return code;
  const found = code === undefined ? 'no scoring' : `${code} scoring`;
  const known = Object.keys(POPULATIONS_OF).join(', ');
  throw new EvaluationError(`${where} has ${found}. These can be computed: ${known}.`);
}

/** Throws if the Measure cannot be scored as it is written. */
export function groupsOf(measure: JsonObject): Group[] {
  const groups = objectsIn(measure.group);
  if (groups.length === 0) throw new EvaluationError('The Measure has no group to score.');
  return groups.map((json, at) => {
    const id = asString(json.id);
    const where = groups.length > 1 ? `Group ${at + 1}` : 'The group';
    const scoring = knownScoringOf(measure, json, where);
    return {
      id,
      code: asObject(json.code),
      label: groups.length > 1 ? String(at + 1) : undefined,
      scoring,
      basis: basisOf(measure, json),
      populations: readPopulations(json, scoring, where),
      stratifiers: readStratifiers(json, where),
    };
  });
}
