import { digestOf } from '../../../../fhir/digest.js';
import { withoutUndefined } from '../../../../fhir/json.js';
import { withCqlOptions, DEFAULT_CQL_OPTIONS } from '../cql/cql-options.js';
import { writtenPartOf } from './written-part.js';

const DRINKS = 'http://example.org/ValueSet/drinks';
const CQL = `library A\nvalueset Drinks: '${DRINKS}'\nparameter Limit Integer\n`;
const attached = (contentType, text) => ({
  contentType,
  data: Buffer.from(text).toString('base64'),
});
const library = { resourceType: 'Library', content: [attached('text/cql', CQL)] };
const needing = (resource) => ({ relatedArtifact: [{ type: 'depends-on', resource }] });
const digestWith = (fields) => digestOf(withoutUndefined(writtenPartOf({ ...library, ...fields })));

test.each([
  ['ELM', false, { content: [attached('application/elm+json', '{}'), ...library.content] }],
  [
    'line ends',
    false,
    { content: [attached('text/cql; charset=utf-8', `${CQL.replaceAll('\n', '\r\n')}\r\n`)] },
  ],
  ['an entry that follows from the CQL', false, needing(DRINKS)],
  [
    'parameters and data requirements',
    false,
    { parameter: [{ name: 'Limit' }], dataRequirement: [{ type: 'Patient' }] },
  ],
  ['a comment in the CQL', true, { content: [attached('text/cql', `${CQL}// Why.`)] }],
  ["an author's pin", true, needing(`${DRINKS}|2`)],
  ['another dependency', true, needing('http://example.org/Evidence/E')],
  [
    "a parameter's documentation",
    true,
    { parameter: [{ name: 'Limit', documentation: 'In years.' }] },
  ],
  ['compiler options', true, withCqlOptions(library, { ...DEFAULT_CQL_OPTIONS, options: [] })],
])('whether people wrote %s: %s', (_, isWritten, fields) => {
  expect(digestWith(fields) !== digestWith({})).toBe(isWritten);
});
