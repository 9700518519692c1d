import type { JsonObject } from '../../../src/fhir/json';
import type { FhirRelease } from '../api/artifact';
import { get } from '../api/http';
import type { Side } from './kind-review';

/** Some top-level elements of one side of a comparison. */
export async function loadElementsAt(
  fhir: FhirRelease,
  side: Side | undefined,
  elements: readonly string[],
): Promise<JsonObject> {
  if (side === undefined || elements.length === 0) return {};
  const path = `/fhir/${fhir.toLowerCase()}/${side.revision}?_elements=${elements.join(',')}`;
  return (await (await get(path)).json()) as JsonObject;
}
