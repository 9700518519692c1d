// Runs in the sandbox, as an expression is a user's code.
import fhirpath from 'fhirpath';
import { modelOf } from '../../../fhir/patch/fhirpath-model.js';
import type { FhirRelease } from '../../../fhir/release.js';

export interface Evaluation {
  fhir: FhirRelease;
  expression: string;
  /** Each value as JSON, and the places in `resources` of its `%resource` and its `%rootResource`. */
  items: { type: string; json: string; around: number[] }[];
  resources: string[];
}

/** For each item, what the expression gives. Anything but a primitive is null. */
export function evaluate({
  fhir,
  expression,
  items,
  resources,
}: Evaluation): (string | boolean | null)[][] {
  const parsed = resources.map((json): unknown => JSON.parse(json));
  const compiled = new Map<
    string,
    (value: unknown, variables: Record<string, unknown>) => unknown[]
  >();
  return items.map(({ type, json, around }) => {
    const run =
      compiled.get(type) ??
      fhirpath.compile({ base: type, expression }, modelOf(fhir), { traceFn: () => undefined });
    compiled.set(type, run);
    const [resource, rootResource] = around.map((index) => parsed[index]);
    return run(JSON.parse(json), { resource, rootResource }).map((result) => {
      if (typeof result === 'number' || typeof result === 'bigint') return String(result);
      return typeof result === 'string' || typeof result === 'boolean' ? result : null;
    });
  });
}
