export const VERSIONS_OF_A_URL = 4;
const RESOURCES_IN_AN_IMPORT = 2000;
// The sizes of the value sets in a published quality-measure guide, from small to large.
const CODES_IN_A_VALUE_SET = [2, 3, 4, 6, 8, 10, 13, 17, 22, 30, 42, 59, 85, 130, 180, 400];
const WORDS =
  'adult blood cardiac diabetes encounter fracture glucose hospital insulin kidney lipid opioid pressure renal stroke therapy'.split(
    ' ',
  );

const word = (number) => WORDS[number % WORDS.length];

function cqlOf({ name, version }, number) {
  const definitions = Array.from(
    { length: 46 },
    (_, line) =>
      `define "Has ${word(number + line)} ${line}":\n  exists ([Condition: "${word(number * 7 + line)}"] C where C.onset before Today())\n`,
  );
  return `// Invented for a benchmark.\nlibrary ${name} version '${version}'\n\n${definitions.join('\n')}`;
}

const concept = (system, code) => ({
  coding: [{ system: `http://terminology.hl7.org/CodeSystem/${system}`, code }],
});

const OWN_ELEMENTS = {
  Library: (metadata, number) => ({
    type: concept('library-type', 'logic-library'),
    relatedArtifact: [1, 2, 3].map((step) => ({
      type: 'depends-on',
      resource: `http://example.org/bench/ValueSet/${word(number + step)}`,
    })),
    content: [
      { contentType: 'text/cql', data: Buffer.from(cqlOf(metadata, number)).toString('base64') },
    ],
  }),
  ValueSet: (_, number) => ({
    identifier: [{ system: 'urn:ietf:rfc:3986', value: `urn:oid:2.999.${number}` }],
    expansion: {
      timestamp: '2026-01-01T12:00:00Z',
      contains: Array.from({ length: CODES_IN_A_VALUE_SET[number % 20] }, (_, index) => ({
        system: 'http://example.org/bench/CodeSystem/findings',
        version: '2026-01',
        code: String(100_000 + ((number * 7919 + index * 13) % 300_000)),
        display: `${word(number + index)} ${word(index >> 2)} of the ${word(number >> 3)} kind (finding)`,
      })),
    },
  }),
  Measure: (_, number) => ({
    library: [inventedLibrary((number - 1) * VERSIONS_OF_A_URL).url],
    scoring: concept('measure-scoring', 'proportion'),
    guidance: Array.from({ length: 600 }, (_, index) => word(number + index * index)).join(' '),
    group: [
      {
        population: ['initial-population', 'denominator', 'numerator'].map((code) => ({
          code: concept('measure-population', code),
          criteria: { language: 'text/cql', expression: code },
        })),
      },
    ],
  }),
};

/** A word that only the versions of this artifact's url hold. */
export const markOf = ({ name }) => `mark${name.slice(-6)}`;

function invented(resourceType, index) {
  const number = Math.floor(index / VERSIONS_OF_A_URL);
  const name = `Logic${String(number).padStart(6, '0')}`;
  const version = `1.0.${8 + (index % VERSIONS_OF_A_URL)}`;
  const metadata = {
    resourceType,
    id: `${name}-${version}`,
    url: `http://example.org/bench/${resourceType}/${name}`,
    version,
    name,
    title: `Logic for ${word(number)} and ${word(number >> 4)}`,
    status: 'active',
    experimental: true,
    date: `2026-01-${10 + (index % VERSIONS_OF_A_URL)}`,
    publisher: `Publisher ${number % 20}`,
    description: `Invented content on ${word(number)}, ${markOf({ name })}.`,
  };
  return { ...metadata, ...OWN_ELEMENTS[resourceType](metadata, number) };
}

/** The invented Library of this number, of about 7 KB. Each url has four versions. */
export const inventedLibrary = (index) => invented('Library', index);

/** Of twenty urls, sixteen are of ValueSets, three of Libraries and one of a Measure. */
export function inventedArtifact(index) {
  const place = Math.floor(index / VERSIONS_OF_A_URL) % 20;
  return invented(place < 16 ? 'ValueSet' : place < 19 ? 'Library' : 'Measure', index);
}

export const inventedBetween = (from, to, invent = inventedArtifact) =>
  Array.from({ length: to - from }, (_, offset) => invent(from + offset));

export async function loadArtifacts(server, from, to, invent = inventedArtifact) {
  for (let start = from; start < to; start += RESOURCES_IN_AN_IMPORT) {
    const end = Math.min(to, start + RESOURCES_IN_AN_IMPORT);
    await server.importResources(inventedBetween(start, end, invent));
  }
}

export const loadLibraries = (server, from, to) => loadArtifacts(server, from, to, inventedLibrary);
