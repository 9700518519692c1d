import { isResource, type Resource } from '../../../src/fhir/json';
import { parseJson } from '../../../src/fhir/json-parser';

/** The server's own parser, since JSON.parse would turn 0.700 into 0.7. */
export function parseExactly(text: string): Resource {
  const value = parseJson(text, { maxDepth: 512 });
  if (isResource(value)) return value;
  throw new Error('The JSON must be an object with a resourceType.');
}
