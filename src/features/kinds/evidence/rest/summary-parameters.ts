import { referenceTo } from '../../../../core/artifacts/stored-resource.js';
import { numberFrom, type Json, type JsonObject } from '../../../../fhir/json.js';
import type { LinkedVariable } from '../linked-variables.js';
import type { Estimate, Statistic } from '../statistics.js';
import type { Certainty, Summary } from '../summary.js';
import type { Amount, Concept } from '../values.js';
import type { Variable, VariableLink } from '../variables.js';

type Resolved = ReadonlyMap<VariableLink, LinkedVariable | undefined>;

const value = (name: string, type: string, given: Json | undefined): JsonObject[] =>
  given === undefined ? [] : [{ name, [`value${type}`]: given }];
const text = (name: string, given: string | undefined) => value(name, 'String', given);
const group = (name: string, ...parts: JsonObject[][]): JsonObject[] =>
  parts.flat().length === 0 ? [] : [{ name, part: parts.flat() }];
const concept = (name: string, given: Concept | undefined) =>
  value(
    name,
    'Coding',
    (given?.code ?? given?.text) === undefined
      ? undefined
      : { system: given?.system, code: given?.code, display: given?.text },
  );
const amount = (name: string, given: Amount | undefined) =>
  value(
    name,
    'Quantity',
    given && { value: numberFrom(given.text), comparator: given.comparator, unit: given.unit },
  );

function link(name: string, given: VariableLink | undefined, resolved: Resolved): JsonObject[] {
  if (given === undefined) return [];
  const found = resolved.get(given);
  return group(
    name,
    text('reference', given.reference),
    text('display', given.display),
    value('resolved', 'Boolean', found !== undefined),
    text('title', found?.title),
    text('description', found?.description),
    text('storedAt', found?.stored && referenceTo(found.stored)),
  );
}

const variable = (it: Variable, resolved: Resolved) =>
  group(
    it.role,
    concept('statedRole', it.statedRole),
    text('description', it.description),
    link('observed', it.observed, resolved),
    link('intended', it.intended, resolved),
    concept('directness', it.directness),
  );

const estimate = (it: Estimate): JsonObject[] =>
  group(
    it.isInterval ? 'interval' : 'estimate',
    concept('type', it.type),
    text('description', it.description),
    amount('quantity', it.quantity),
    value('level', 'Decimal', it.level && numberFrom(it.level.text)),
    amount('low', it.low),
    amount('high', it.high),
    it.estimates.flatMap(estimate),
  );

const statistic = (it: Statistic) =>
  group(
    'statistic',
    concept('type', it.type),
    concept('category', it.category),
    text('description', it.description),
    amount('quantity', it.quantity),
    value('isRatio', 'Boolean', it.isRatio),
    it.estimates.flatMap(estimate),
    (['events', 'affected', 'studies', 'participants', 'knownDataCount'] as const).flatMap((name) =>
      value(name, 'Integer', it[name]),
    ),
    it.notes.flatMap((note) => text('note', note)),
  );

const certainty = (name: string, it: Certainty): JsonObject[] =>
  group(
    name,
    concept('type', it.type),
    concept('rating', it.rating),
    text('description', it.description),
    text('rater', it.rater),
    it.notes.flatMap((note) => text('note', note)),
    it.subcomponents.flatMap((part) => certainty('subcomponent', part)),
  );

/** A summary as the `parameter` list of a Parameters resource. */
export const summaryParameters = (summary: Summary, resolved: Resolved): JsonObject[] => [
  ...text('assertion', summary.assertion),
  ...concept('synthesisType', summary.synthesisType),
  ...summary.studyDesigns.flatMap((it) => concept('studyDesign', it)),
  ...summary.variables.flatMap((it) => variable(it, resolved)),
  ...summary.statistics.flatMap(statistic),
  ...summary.certainty.flatMap((it) => certainty('certainty', it)),
  ...summary.flags.flatMap(({ rule, path, message }) =>
    group('flag', value('rule', 'Code', rule), text('path', path), text('message', message)),
  ),
];
