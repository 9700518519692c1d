import { BadParameter } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { groupedBy } from '../../../fhir/grouping.js';
import type { Json, JsonObject } from '../../../fhir/json.js';
import { locatedAt } from './document.js';
import type { Step } from './planner.js';

/** Values on their way into an object of the answer. `@flatten` hands them up to the next one. */
export interface Output {
  step: Step;
  /** What `@slice` has appended to the step's key. */
  suffix: string;
  list: boolean;
  values: Json[];
}

/** The outputs of a flattened field's value, as they are for that field's parent. */
export const handedUp = (outputs: readonly Output[], suffix: string, list: boolean): Output[] =>
  outputs.map((output) => ({
    step: output.step,
    suffix: suffix + output.suffix,
    list: list || output.list,
    values: output.values.filter((value) => value !== null),
  }));

function collated(key: string, outputs: readonly Output[]): Json | undefined {
  const [{ step }] = outputs as [Output];
  const refusal = ({ nodes }: Step, fault: string) =>
    locatedAt(nodes[0], new BadParameter(`${quoted(key)} ${fault}.`));
  const other = outputs.find((output) => output.step.field.type !== step.field.type)?.step;
  if (other !== undefined)
    throw refusal(
      other,
      `would mix the types ${step.field.type} and ${other.field.type}. Give one an alias`,
    );
  const values = outputs.flatMap((output) => output.values);
  const single = outputs.find((output) => output.step.singleton)?.step;
  if (single !== undefined && values.length > 1)
    throw refusal(single, `is a @singleton, but has ${values.length} values`);
  const isList = single === undefined && (values.length > 1 || outputs.some(({ list }) => list));
  return isList ? values : values[0];
}

export const objectOf = (outputs: readonly Output[]): JsonObject =>
  Object.fromEntries(
    Array.from(
      groupedBy(outputs, ({ step, suffix }) => step.key + suffix),
      ([key, same]) => [key, collated(key, same)],
    ),
  );
