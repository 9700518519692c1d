export const ANIMALS = 'http://example.org/CodeSystem/animals';

const legs = (valueInteger) => ({ code: 'legs', valueInteger });

/** Invented. A bat is under two parents, and the dodo is retired. */
export const animals = (fields) => ({
  resourceType: 'CodeSystem',
  url: ANIMALS,
  version: '1',
  language: 'en',
  status: 'active',
  content: 'complete',
  property: [
    { code: 'legs', type: 'integer' },
    { code: 'home', type: 'Coding' },
    { code: 'above', uri: 'http://hl7.org/fhir/concept-properties#parent', type: 'code' },
    { code: 'status', uri: 'http://hl7.org/fhir/concept-properties#status', type: 'code' },
    { code: 'notSelectable', type: 'boolean' },
  ],
  concept: [
    {
      code: 'mammal',
      display: 'Mammal',
      property: [{ code: 'notSelectable', valueBoolean: true }],
      concept: [
        {
          code: 'dog',
          display: 'Dog',
          definition: 'It barks.',
          designation: [{ language: 'de', value: 'Hund' }],
          property: [
            legs(4),
            { code: 'home', valueCoding: { system: 'urn:homes', code: 'kennel' } },
          ],
          concept: [{ code: 'pug', display: 'Pug dog', property: [legs(4)] }],
        },
        { code: 'bat', display: 'Bat', property: [legs(2), { code: 'above', valueCode: 'flier' }] },
      ],
    },
    { code: 'flier', display: 'Flying animal' },
    {
      code: 'dodo',
      display: 'Dodo',
      property: [legs(2), { code: 'status', valueCode: 'retired' }],
    },
  ],
  ...fields,
});

export const valueSet = (name, compose, fields) => ({
  resourceType: 'ValueSet',
  url: `http://example.org/ValueSet/${name}`,
  status: 'active',
  compose,
  ...fields,
});

export const listing = (codes, system = ANIMALS) => ({
  system,
  concept: codes.split(' ').map((code) => ({ code })),
});

/** Each filter is written `property op value`. */
export const filtering = (...filters) => ({
  system: ANIMALS,
  filter: filters.map((text) => {
    const [property, op, ...value] = text.split(' ');
    return { property, op, value: value.join(' ') };
  }),
});

export const lookupAmong = (resources) => (type, canonical) =>
  resources.find(
    ({ resourceType, url, version }) =>
      resourceType === type && [url, `${url}|${version}`].includes(canonical),
  );
