import { definitionsOf } from '../definitions.js';
import { InvalidResource } from '../errors.js';
import type { Resource } from '../json.js';
import { outlineOfXml } from '../other-versions/outline.js';
import { unservedVersionOf } from '../other-versions/unserved-version.js';
import type { FhirRelease } from '../release.js';
import { XmlReader } from './reader.js';
import { ResourceBuilder } from './resource-builder.js';

export { rootElementOf } from './root-element.js';

/**
 * Reads FHIR's XML as FHIR's JSON. It refuses only what JSON could not hold; the rest, such as
 * cardinality and the form of primitives, is left to the checks that JSON goes through.
 */
export function parseXml(
  text: string,
  fhir: FhirRelease,
  { maxDepth }: { maxDepth: number },
): Resource {
  const reader = new XmlReader(text, { maxDepth });
  const builder = new ResourceBuilder(reader, definitionsOf(fhir));
  try {
    reader.read(builder);
    return builder.result();
  } catch (error) {
    if (!(error instanceof InvalidResource)) throw error;
    throw new InvalidResource([
      ...unservedVersionOf(outlineOfXml(text, maxDepth)),
      ...error.findings,
    ]);
  }
}
