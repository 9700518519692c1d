import { readFileSync } from 'node:fs';
import {
  buildClientSchema,
  buildSchema,
  findBreakingChanges,
  getIntrospectionQuery,
  getNamedType,
  isObjectType,
  lexicographicSortSchema,
  printSchema,
} from 'graphql';
import { inProject } from '../../support/command.js';
import { describeOnBothDatabases } from '../../support/databases.js';
import { valueSet } from '../../support/graph.js';
import { exampleFiles } from '../../support/examples.js';
import { attachment, library, newUrl } from '../../support/resources.js';
import { useServer, withServer } from '../../support/server.js';

describe('GraphQL', () => {
  const server = useServer();
  const servedSchema = async () =>
    buildClientSchema(await server.anonymous.data(getIntrospectionQuery()));

  test('the committed schema is the one that is served (npm run schema writes it)', async () => {
    expect(readFileSync(inProject('docs/schema.graphql'), 'utf8')).toBe(
      `${printSchema(lexicographicSortSchema(await servedSchema()))}\n`,
    );
  });

  test('nothing of the released schema is broken', async () => {
    const released = buildSchema(readFileSync(inProject('test/released/schema.graphql'), 'utf8'));
    expect(findBreakingChanges(released, await servedSchema())).toEqual([]);
  });

  test.each(['r4', 'r4b', 'r5'])(
    "every element of HL7's %s examples can be read as a typed field",
    async (fhir) => {
      const schema = await servedSchema();
      const selectionOf = (type, values) => {
        const keys = new Set(
          values
            .flatMap(Object.keys)
            .filter((key) => !key.startsWith('_') && key !== 'resourceType'),
        );
        return [...keys]
          .map((key) => {
            const child = getNamedType(type.getFields()[key].type);
            return isObjectType(child)
              ? `${key} { ${selectionOf(
                  child,
                  values.flatMap((value) => value[key] ?? []),
                )} }`
              : key;
          })
          .join(' ');
      };
      // An element that is one value in one FHIR release and a list in another is always a list here.
      const expectHolds = (read, stored) => {
        if (Array.isArray(read))
          return [stored].flat().forEach((item, index) => expectHolds(read[index], item));
        if (typeof stored !== 'object') return expect(String(read)).toBe(String(stored));
        for (const key of Object.keys(stored).filter(
          (name) => !name.startsWith('_') && name !== 'resourceType',
        ))
          expectHolds(read[key], stored[key]);
      };
      await server.command('import', '--fhir', fhir, ...exampleFiles(fhir));
      const { artifacts } = await server.anonymous.data(
        `{ artifacts(filter: { fhir: ${fhir.toUpperCase()} }, first: 100) { nodes { __typename id resource } } }`,
      );
      expect(artifacts.nodes.length).toBeGreaterThan(30);
      for (const { __typename: type, id, resource } of artifacts.nodes) {
        const fields = selectionOf(schema.getType(type), [resource]);
        expectHolds(
          (
            await server.anonymous.data(
              `{ artifact(type: "${type}", id: "${id}", fhir: ${fhir.toUpperCase()}) { ... on ${type} { ${fields} } } }`,
            )
          ).artifact,
          resource,
        );
      }
    },
  );

  test('both forms of a choice element can be read', async () => {
    const definition = (event) =>
      server.admin.create({
        resourceType: 'MessageDefinition',
        url: newUrl(),
        status: 'draft',
        date: '2024',
        ...event,
      });
    const read = async ({ url }) =>
      (
        await server.anonymous.data(
          `{ resolve(canonical: "${url}") { ... on MessageDefinition { eventUri eventCoding { code } } } }`,
        )
      ).resolve;
    expect(await read(await definition({ eventUri: 'urn:event' }))).toEqual({
      eventUri: 'urn:event',
      eventCoding: null,
    });
    expect(await read(await definition({ eventCoding: { code: 'event' } }))).toEqual({
      eventUri: null,
      eventCoding: { code: 'event' },
    });
  });

  test('an attachment gives its size and text, and what is not there is null', async () => {
    const { url } = await server.admin.create(
      library({
        content: [
          attachment('text/cql', '// é'),
          attachment('image/png', Buffer.from([0x89, 0x50, 0, 0, 0xff])),
        ],
      }),
    );
    expect(
      await server.anonymous
        .data(`{ found: resolve(canonical: "${url}") { ... on Library { content { size text } } }
      resolve(canonical: "${url}|9") { id } artifact(type: "Library", id: "none") { id } modelInfo(name: "None") { name } }`),
    ).toEqual({
      found: {
        content: [
          { size: 5, text: '// é' },
          { size: 5, text: null },
        ],
      },
      resolve: null,
      artifact: null,
      modelInfo: null,
    });
  });

  const nested = (field, levels) => `${`${field} { `.repeat(levels)}id${' }'.repeat(levels)}`;
  test.each([
    ['a syntax error', '{ resolve(', 'BAD_REQUEST', /Syntax/],
    ['an unknown field', '{ colour }', 'BAD_REQUEST', /colour/],
    [
      'a missing variable',
      'query($c: String!) { resolve(canonical: $c) { id } }',
      'BAD_REQUEST',
      /\$c/,
    ],
    ['JSON for a query', '{"kind": "Document"}', 'BAD_REQUEST', /GraphQL document/],
    ['a bad cursor', '{ artifacts(after: "x") { totalCount } }', 'BAD_REQUEST', /cursor/],
    [
      'a write with no token',
      'mutation { deleteArtifact(type: "Library", id: "x") }',
      'UNAUTHENTICATED',
      /token/,
    ],
    [
      'a depth of 13',
      `{ resolve(canonical: "x") { ${nested('latest', 11)} } }`,
      'TOO_LARGE',
      /depth of 13.*12/,
    ],
    [
      'too high a cost',
      `{ artifacts(first: 1000) { nodes { ${nested('versions', 3)} } } }`,
      'TOO_LARGE',
      /cost/,
    ],
  ])('%s gets an error with a code', async (_, query, code, message) => {
    expect((await server.anonymous.graphql(query)).errors).toMatchObject([
      { message: expect.stringMatching(message), extensions: { code } },
    ]);
  });

  const aliases = (count, field) =>
    Array.from({ length: count }, (_, index) => `a${index}: ${field}`).join(' ');

  test.each([
    [aliases(51, 'compile(id: "x") { succeeded }'), 102_051],
    [aliases(200, 'artifactDiff(source: "a", target: "b") { __typename }'), 100_200],
    [`artifacts(first: 1000) { nodes { ${aliases(3, 'findings { code }')} } }`, 124_001],
    ['artifacts(first: 200) { nodes { ... on Measure { testSuite { __typename } } } }', 100_401],
  ])('compiles, diffs, findings and tests have their price: %#', async (fields, cost) => {
    const { errors } = await server.admin.graphql(`{ ${fields} }`);
    expect(errors[0].message).toContain(`cost of ${cost}`);
  });

  test('a full page may ask for findings and gates', async () => {
    await server.admin.data(`{ artifacts(first: 1000, filter: { type: "Measure" }) { nodes {
      url findings { severity message } review { gates { name met } } } } }`);
  });

  test('with no token, large artifacts are paid for by their size', async () => {
    const concept = Array.from({ length: 800 }, (_, index) => ({ code: `${index}` }));
    await withServer({ flags: ['--max-graphql-cost', '2100'] }, async ({ admin, anonymous }) => {
      const { id } = await admin.create(
        valueSet({ status: 'draft', compose: { include: [{ system: 'urn:a', concept }] } }),
      );
      for (const [field, served] of [
        [`artifactDiff(source: "ValueSet/${id}", target: "ValueSet/${id}") { __typename }`, 3],
        [`artifact(type: "ValueSet", id: "${id}") { findings { code } }`, 6],
        [`artifact(type: "ValueSet", id: "${id}") { review { gates { met } } }`, 6],
      ]) {
        const times = (count) => `{ ${aliases(count, field)} }`;
        await anonymous.data(times(served));
        const { errors } = await anonymous.graphql(times(served + 1));
        expect([field, errors?.[0].message]).toEqual([
          field,
          expect.stringMatching(/with no token.*--max-graphql-cost/),
        ]);
        await admin.data(times(served + 1));
      }
    });
  });

  test('a depth of 12 is served, and GET takes queries only', async () => {
    expect(
      await server.anonymous.data(`{ resolve(canonical: "x") { ${nested('latest', 10)} } }`),
    ).toEqual({ resolve: null });
    expect(
      (await server.admin.get('/graphql', { query: '{ viewer { user } }' })).body.data,
    ).toEqual({ viewer: { user: 'admin' } });
    expect(
      (await server.admin.get('/graphql', { query: 'mutation { revokeToken(id: "x") }' })).status,
    ).toBe(405);
  });
});

describeOnBothDatabases('GraphQL batching', (database) => {
  const server = useServer({ database, flags: ['--log-level', 'trace', '--cache-mb', '0'] });

  test('a page of 100 costs as many queries as a page of 5', async () => {
    await server.admin.post(
      '$import',
      Array.from({ length: 100 }, () => library()),
    );
    const queriesFor = (first) =>
      server.queriesOf(async () => {
        const { artifacts } = await server.anonymous
          .data(`{ artifacts(first: ${first}) { totalCount nodes {
          resource versions { version } comments { text } review { state gates { met } } ... on Library { description modelInfo { name } } } } }`);
        expect(artifacts.nodes).toHaveLength(first);
      });
    const few = await queriesFor(5);
    expect([few > 0, await queriesFor(100)]).toEqual([true, few]);
  });
});
