import { newUrl } from '../../support/resources.js';
import { useServer } from '../../support/server.js';
import { cqlLibrary, newName } from './cql.js';
import { issuesIn, saying } from './issues.js';

const server = useServer();

const coded = (system, code) => ({
  coding: [{ system: `http://terminology.hl7.org/CodeSystem/${system}`, code }],
});

const cohort = (expression, library) => ({
  resourceType: 'Measure',
  url: newUrl('Measure'),
  version: '1.0.0',
  status: 'draft',
  library: library && [library],
  scoring: coded('measure-scoring', 'cohort'),
  group: [
    {
      population: [
        {
          code: coded('measure-population', 'initial-population'),
          criteria: { language: 'text/cql-identifier', expression },
        },
      ],
    },
  ],
});

describe("a Measure's criteria", () => {
  const errorsOf = async (measure) =>
    issuesIn(await server.admin.post('Measure/$validate', measure));

  test('are looked for in the version that its library is bound to', async () => {
    const [name, url] = [newName(), newUrl()];
    await server.admin.create(cqlLibrary(name, ['define Adult: true'], { url }));
    await server.admin.create(cqlLibrary(name, ['define Adults: true'], { url, version: '2.0.0' }));
    expect(await errorsOf(cohort('Adult', `${url}|1.0.0`))).toEqual([]);
    expect(await errorsOf(cohort('Adult', `${url}|2.0.0`))).toMatchObject([
      {
        rule: 'measure-criterion',
        path: 'Measure.group[0].population[0].criteria.expression',
        message: saying(/Did you mean "Adults"\?/),
      },
    ]);
  });

  test('need a library, but are not blamed for one that is missing or does not compile', async () => {
    expect(await errorsOf(cohort('Adult'))).toMatchObject([{ path: 'Measure.library' }]);
    expect(await errorsOf(cohort('Adult', newUrl()))).toEqual([]);
    const { url } = await server.admin.create(cqlLibrary(newName(), ['defin Adult: true']));
    expect(await errorsOf(cohort('Adult', url))).toEqual([]);
  });
});

describe('in GraphQL', () => {
  let resolve;
  beforeAll(async () => {
    const { url } = await server.admin.create(cohort('Adult'));
    resolve = `resolve(canonical: "${url}")`;
  });
  const GENERIC = '... on GenericArtifact { version }';
  const TYPED = 'fragment Typed on Measure { group { population { criteria { expression } } } }';
  const group = [{ population: [{ criteria: { expression: 'Adult' } }] }];

  test('a Measure is a GenericArtifact unless the operation has a fragment on Measure', async () => {
    // The second round is answered from the cache of lookups.
    for (let round = 0; round < 2; round++) {
      expect(await server.admin.data(`{ ${resolve} { __typename ${GENERIC} } }`)).toEqual({
        resolve: { __typename: 'GenericArtifact', version: '1.0.0' },
      });
      expect(
        await server.admin.data(
          `{ ${resolve} { __typename ${GENERIC} ... on Measure { status } } }`,
        ),
      ).toEqual({ resolve: { __typename: 'Measure', status: expect.stringMatching(/draft/i) } });
    }
  });

  test("a fragment counts at any depth, but not in the document's other operations", async () => {
    const query = `query Old { ${resolve} { __typename } } query New { ${resolve} { ...Any } }
      fragment Any on Artifact { ...Typed } ${TYPED}`;
    const run = async (operationName) =>
      (await server.admin.request('POST', '/graphql', { query, operationName })).body.data.resolve;
    expect(await run('New')).toEqual({ group });
    expect(await run('Old')).toEqual({ __typename: 'GenericArtifact' });
  });
});
