import { describeOnBothDatabases } from '../../support/databases.js';
import { jsonFilesUnder, readJson } from '../../support/examples.js';
import { linkIn, resourcesIn } from '../../support/resources.js';
import { useServer } from '../../support/server.js';
import { describeWithShared, inShared } from '../../support/shared.js';

const lower = (text) => (text ?? '').toLowerCase();
const cqlOf = ({ content = [] }) =>
  content
    .filter(({ contentType, data }) => contentType === 'text/cql' && data)
    .map(({ data }) => Buffer.from(data, 'base64').toString())
    .join(' ');
const codingsOf = (concepts) => [concepts ?? []].flat().flatMap(({ coding = [] }) => coding);
const dependsOn = ({ relatedArtifact = [], library = [] }, url) =>
  [
    ...relatedArtifact.filter(({ type }) => type === 'depends-on').map(({ resource }) => resource),
    ...library,
  ].some((canonical) => canonical?.split('|')[0] === url);
const HELPERS = 'http://ecqi.healthit.gov/ecqms/Library/FHIRHelpers';

/** A type, a search, and the same question as a plain filter. */
const CASES = [
  ['Library', 'name=ncqa', ({ name }) => lower(name).startsWith('ncqa')],
  ['Library', 'name:contains=fhir', ({ name }) => lower(name).includes('fhir')],
  [
    'Library',
    'type=logic-library',
    ({ type }) => codingsOf(type).some(({ code }) => code === 'logic-library'),
  ],
  ['Library', 'type:missing=true', ({ type }) => type === undefined],
  [
    'Library',
    'content-type=application/elm+json',
    ({ content = [] }) => content.some(({ contentType }) => contentType === 'application/elm+json'),
  ],
  ['Library', `depends-on=${HELPERS}`, (resource) => dependsOn(resource, HELPERS)],
  [
    'Library',
    '_text=ToInterval',
    (resource) => /\btointerval/i.test(cqlOf(resource) + JSON.stringify(resource)),
  ],
  ['Measure', 'title:contains=screening', ({ title }) => lower(title).includes('screening')],
  [
    'Measure',
    'identifier=http://hl7.org/fhir/cqi/ecqm/Measure/Identifier/cms|',
    ({ identifier = [] }) =>
      identifier.some(
        ({ system }) => system === 'http://hl7.org/fhir/cqi/ecqm/Measure/Identifier/cms',
      ),
  ],
  ['ValueSet', 'title=a,b', ({ title }) => /^[ab]/.test(lower(title))],
  [
    'ValueSet',
    'status=active&publisher:missing=false',
    ({ status, publisher }) => status === 'active' && publisher !== undefined,
  ],
  [
    'ValueSet',
    'url:below=http://cts.nlm.nih.gov/fhir/ValueSet',
    ({ url }) => url.startsWith('http://cts.nlm.nih.gov/fhir/ValueSet/'),
  ],
  ['ValueSet', 'version:not=20190315', ({ version }) => version !== '20190315'],
  [
    'ValueSet',
    'code=http://www.ama-assn.org/go/cpt|99213',
    ({ expansion, compose }) =>
      [
        ...(expansion?.contains ?? []),
        ...(compose?.include ?? []).flatMap(({ system, concept = [] }) =>
          concept.map(({ code }) => ({ system, code })),
        ),
      ].some(({ system, code }) => system === 'http://www.ama-assn.org/go/cpt' && code === '99213'),
  ],
  ['', 'date=ge2021-06-01', ({ date }) => Date.parse(date) >= Date.parse('2021-06-01')],
];

describeWithShared('search over real content', () => {
  describeOnBothDatabases('against a plain filter', (database) => {
    const server = useServer({ database });
    let corpus;
    beforeAll(async () => {
      const folder = inShared('corpus', 'ecqm-2021');
      corpus = jsonFilesUnder(folder).map(readJson);
      await server.command('import', folder);
    });

    test.each(CASES)('%s?%s', async (type, query, matches) => {
      const ofType = corpus.filter(({ resourceType }) => type === '' || resourceType === type);
      const canonicalOf = ({ url, version }) => `${url}|${version}`;
      const expected = [...new Set(ofType.filter(matches).map(canonicalOf))].sort();
      const found = [];
      for (
        let next = `${type}?${query.replace('+', '%2B')}&_elements=url,version&_sort=name&_count=100`;
        next !== undefined;
      ) {
        const { body } = await server.anonymous.get(next, {}, { prefer: 'handling=strict' });
        found.push(...resourcesIn(body).map(canonicalOf));
        next = linkIn(body, 'next');
      }
      expect(found.sort()).toEqual(expected);
      // A case that finds all or nothing would prove little.
      expect([expected.length > 0, expected.length < ofType.length]).toEqual([true, true]);
    });
  });
});
