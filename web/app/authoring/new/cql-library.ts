import { base64Of } from '../base64';
import { hl7Concept, type Metadata, type NewResource } from './template';

/** CQL's keywords that start with a capital, and the libraries that every Library here uses. */
export const BUILT_IN_NAMES =
  'Choice Code Concept Interval List Tuple FHIR FHIRHelpers System'.split(' ');

/** Whatever the text holds, no line of it can be read as CQL. */
export const cqlComment = (text: string): string =>
  text
    .split(/\r\n|[\r\n\u2028\u2029]/)
    .map((line) => `// ${line}`.trimEnd())
    .join('\n');

/** The form allows nothing in a name or a version that CQL would need escaped. */
export function cqlLibraryOf(metadata: Metadata, statements: string[]): NewResource {
  const cql = [
    `library ${metadata.name} version '${metadata.version}'`,
    "using FHIR version '4.0.1'",
    "include FHIRHelpers version '4.0.1'",
    ...statements,
  ].join('\n\n');
  return {
    resourceType: 'Library',
    ...metadata,
    type: hl7Concept('library-type', 'logic-library', 'Logic Library'),
    content: [{ contentType: 'text/cql', data: base64Of(new TextEncoder().encode(`${cql}\n`)) }],
  };
}
