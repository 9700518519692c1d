import { randomUUID } from 'node:crypto';
import {
  describeOnBothDatabases,
  describeWithPostgres,
  queryPostgres,
} from '../../support/databases.js';
import {
  canonicalOf,
  createVersions,
  HL7,
  needing,
  related,
  valueSet,
} from '../../support/graph.js';
import { attachment, library, newUrl, valuesIn } from '../../support/resources.js';
import { useServer, withServer } from '../../support/server.js';

const referenceTo = ({ resourceType, id }) => `${resourceType}/${id}`;

describeOnBothDatabases('the dependency graph', (database) => {
  const server = useServer({
    database,
    flags: ['--anonymous', 'released', '--log-level', 'trace'],
  });
  const create = (resource) => server.admin.create(resource);
  const graphOf = (root, query, client = server.admin) =>
    client.get(`${referenceTo(root)}/$dependencies`, query);
  const edgesOf = async (...asked) => valuesIn((await graphOf(...asked)).body, 'dependency');
  const usersOf = async (root, query) =>
    (await edgesOf(root, { direction: 'up', ...query })).map(({ source }) => source.reference);

  test('each edge names its element, and is resolved, missing or external', async () => {
    const [held, absent] = [await create(library()), newUrl()];
    const root = await create(
      needing([held.url, absent, 'http://loinc.org', `${HL7}/Patient`, 'urn:cut|']),
    );
    expect(
      (await edgesOf(root)).map((it) => [it.element, it.status, it.artifact?.reference]),
    ).toEqual([
      ['Library.relatedArtifact[0].resource', 'resolved', referenceTo(held)],
      ['Library.relatedArtifact[1].resource', 'missing', undefined],
      ['Library.relatedArtifact[2].resource', 'external', undefined],
      ['Library.relatedArtifact[3].resource', 'external', undefined],
      ['Library.relatedArtifact[4].resource', 'missing', undefined],
    ]);
  });

  test('a bare url follows a new release, down and up', async () => {
    const [first] = await createVersions(server.admin, '1.0.9');
    const [bare, exact] = [
      await create(needing([first.url])),
      await create(needing([canonicalOf(first)])),
    ];
    expect((await usersOf(first)).sort()).toEqual([bare, exact].map(referenceTo).sort());
    const second = await create(library({ url: first.url, version: '1.0.10', status: 'active' }));
    expect((await edgesOf(bare))[0].artifact.display).toBe(canonicalOf(second));
    expect([await usersOf(first), await usersOf(second)]).toEqual([
      [referenceTo(exact)],
      [referenceTo(bare)],
    ]);
  });

  test('an edit or a deletion takes its edges with it', async () => {
    const [before, after] = [await create(library()), await create(library())];
    const user = await create(needing([before.url]));
    await server.admin.put(referenceTo(user), {
      ...user,
      relatedArtifact: related('depends-on', after.url),
    });
    expect([await usersOf(before), await usersOf(after)]).toEqual([[], [referenceTo(user)]]);
    await server.admin.delete(referenceTo(user));
    expect(await usersOf(after)).toEqual([]);
  });

  test('a walk is transitive unless told, ends on a cycle, and stops at a citation', async () => {
    const [a, b, c] = [newUrl(), newUrl(), newUrl()];
    const cited = await create(needing([newUrl()]));
    const root = await create(
      library({
        url: a,
        relatedArtifact: [...related('depends-on', b), ...related('derived-from', cited.url)],
      }),
    );
    await create(needing([c], { url: b }));
    await create(needing([a], { url: c }));
    const targets = async (query) =>
      (await edgesOf(root, query)).map(({ target, followed }) => [target, followed]);
    expect(await targets()).toEqual([
      [b, true],
      [cited.url, false],
      [c, true],
      [a, true],
    ]);
    expect(await targets({ transitive: false })).toHaveLength(2);
    expect(await usersOf(root)).toHaveLength(3);
    expect(await usersOf(root, { transitive: false })).toHaveLength(1);
    expect(await usersOf(cited)).toEqual([referenceTo(root)]);
  });

  test('two versions of one url in a closure are reported', async () => {
    const [one, two] = await createVersions(server.admin, '1', '2');
    const middle = await create(needing([canonicalOf(one)]));
    const { body } = await graphOf(await create(needing([middle.url, canonicalOf(two)])));
    const conflicts = body.parameter.filter(({ name }) => name === 'conflict');
    expect(
      conflicts.map(({ part }) => part.map((it) => it.valueUri ?? it.valueReference.display)),
    ).toEqual([[one.url, canonicalOf(two), canonicalOf(one)]]);
  });

  test('a near miss is named and never followed', async () => {
    const held = await create(needing([newUrl()], { version: '4.0.001' }));
    const elsewhere = held.url.replace('example.org', 'other.example.org');
    const edges = await edgesOf(await create(needing([`${held.url}|4.0.1`, elsewhere])));
    expect(edges.map(({ status, nearMiss }) => [status, nearMiss.display])).toEqual([
      ['missing', canonicalOf(held)],
      ['missing', canonicalOf(held)],
    ]);
  });

  test('#id, URL#id and a relative ValueSet/id resolve', async () => {
    const inner = { resourceType: 'ValueSet', id: 'inner', status: 'active' };
    const including = (...valueSets) => ({
      contained: [inner],
      compose: { include: [{ valueSet: ['#inner', ...valueSets] }] },
    });
    const byId = await create(valueSet({ ...including(), url: `urn:uuid:${randomUUID()}` }));
    const byBase = await create(valueSet());
    const targets = [
      referenceTo(byId),
      byBase.url.replace(/.*test\//, ''),
      `${byId.url}#inner`,
      `${byId.url}#other`,
    ];
    const root = await create(valueSet(including(...targets)));
    expect(
      (await edgesOf(root, { transitive: false })).map(({ artifact }) => artifact?.reference),
    ).toEqual([...[root, byId, byBase, byId].map(referenceTo), undefined]);
    expect(await usersOf(byBase)).toEqual([referenceTo(root)]);
  });

  test("a reference means its own guide's resource, though another guide's has that id", async () => {
    const variable = (url) => ({ resourceType: 'EvidenceVariable', url, status: 'draft' });
    const r5 = server.admin.on('r5');
    const stranger = await r5.create(variable(`urn:uuid:${randomUUID()}`));
    const evidence = await r5.create({
      resourceType: 'Evidence',
      url: newUrl('Evidence'),
      status: 'draft',
      variableDefinition: [
        { variableRole: { text: 'Outcome' }, observed: { reference: referenceTo(stranger) } },
      ],
    });
    const observed = async () => (await edgesOf(evidence, {}, r5))[0].artifact.reference;
    expect(await observed()).toBe(referenceTo(stranger));
    const own = await r5.create(variable(`http://example.org/test/${referenceTo(stranger)}`));
    expect(await observed()).toBe(referenceTo(own));
  });

  test('a ModelInfo needs its required models, by the name inside them', async () => {
    const model = (name, inside = '') =>
      create(
        library({
          content: [
            attachment(
              'application/xml',
              `<modelInfo xmlns="urn:hl7-org:elm-modelinfo:r1" name="${name}" version="2">${inside}</modelInfo>`,
            ),
          ],
        }),
      );
    const required = ['System" version="1.0.0', 'Lower" version="2', 'Lower" version="3'];
    const upper = await model(
      'Upper',
      required.map((it) => `<requiredModelInfo name="${it}"/>`).join(''),
    );
    const lower = await model('Lower');
    expect(
      (await edgesOf(upper)).map((it) => [it.status, (it.artifact ?? it.nearMiss)?.reference]),
    ).toEqual([
      ['external', undefined],
      ['resolved', referenceTo(lower)],
      ['missing', referenceTo(lower)],
    ]);
    expect(await usersOf(lower)).toEqual([referenceTo(upper)]);
  });

  test('CarePlans and NutritionOrders that instantiate an artifact are among its dependents', async () => {
    const logic = await create(library());
    const plan = await create({
      resourceType: 'PlanDefinition',
      url: newUrl('PlanDefinition'),
      status: 'active',
      library: [logic.url],
    });
    const common = { status: 'active', intent: 'plan', instantiatesCanonical: [plan.url] };
    const patient = { reference: 'Patient/example' };
    const carePlan = await create({ resourceType: 'CarePlan', ...common, subject: patient });
    const order = await create({
      resourceType: 'NutritionOrder',
      ...common,
      patient,
      dateTime: '2020',
      oralDiet: { instruction: 'Soup' },
    });
    expect(await usersOf(logic)).toEqual([plan, carePlan, order].map(referenceTo));
  });

  test('a caller who sees no drafts meets none as a dependency, a near miss or a dependent', async () => {
    const draft = await create(library({ version: '7.7.7' }));
    const root = await create(
      needing([draft.url, draft.url.replace('/test/', '/other/')], { status: 'active' }),
    );
    const user = await create(needing([root.url]));
    const query = `{ resolve(canonical: "${root.url}") { dependents { id } dependencies { artifact { id } nearMisses { id } } } }`;
    const seenBy = async (client) =>
      JSON.stringify([
        (await graphOf(root, {}, client)).body,
        (await graphOf(root, { direction: 'up' }, client)).body,
        (await client.get(`${referenceTo(root)}/$package`)).body,
        (await client.get(`${referenceTo(root)}/$data-requirements`)).body,
        await client.data(query),
      ]);
    const [admin, anonymous] = [await seenBy(server.admin), await seenBy(server.anonymous)];
    for (const secret of [draft.id, '7.7.7', user.id]) {
      expect(admin).toContain(secret);
      expect(anonymous).not.toContain(secret);
    }
    expect(anonymous).toContain(`${draft.url} is missing`);
    expect((await graphOf(draft, {}, server.anonymous)).status).toBe(404);
  });

  test('GraphQL gives dependencies and dependents with as many queries for twelve as for two', async () => {
    const [url, shared, absent] = [newUrl(), await create(library()), newUrl()];
    for (let version = 1; version <= 12; version++)
      await create(needing([shared.url, absent], { url, version: `${version}` }));
    let nodes;
    const queriesFor = (first) =>
      server.queriesOf(async () => {
        const fields =
          'dependents { id } dependencies { canonical status artifact { dependents { id } } }';
        ({ nodes } = (
          await server.admin.data(
            `{ artifacts(filter: { url: "${url}" }, first: ${first}) { nodes { ${fields} } } }`,
          )
        ).artifacts);
      });
    expect(await queriesFor(2)).toBe(await queriesFor(12));
    expect(nodes).toHaveLength(12);
    expect(nodes[0].dependencies).toEqual([
      {
        canonical: shared.url,
        status: 'resolved',
        artifact: { dependents: Array(12).fill({ id: expect.any(String) }) },
      },
      { canonical: absent, status: 'missing', artifact: null },
    ]);
  });

  test("inside a transaction, the graph has that transaction's writes", async () => {
    const [leaf, id] = [library(), randomUUID()];
    const { body } = await server.admin.post('', {
      resourceType: 'Bundle',
      type: 'transaction',
      entry: [
        { resource: leaf, request: { method: 'POST', url: 'Library' } },
        { resource: needing([leaf.url], { id }), request: { method: 'PUT', url: `Library/${id}` } },
        { request: { method: 'GET', url: `Library/${id}/$dependencies` } },
      ],
    });
    expect(valuesIn(body.entry[2].resource, 'dependency')[0].artifact.display).toBe(
      canonicalOf(leaf),
    );
  });
});

describeWithPostgres('a database from before the graph', () => {
  test('gets its edges at the next start', () =>
    withServer({ database: 'postgres' }, async (server) => {
      const held = await server.admin.create(library());
      const user = await server.admin.create(needing([held.url]));
      await server.halt();
      await queryPostgres(server.postgres.url, 'TRUNCATE graph_node, graph_name, marker');
      await server.start();
      const { body } = await server.admin.get(`${referenceTo(held)}/$dependencies`, {
        direction: 'up',
      });
      expect(valuesIn(body, 'dependency')).toMatchObject([
        { source: { reference: referenceTo(user) } },
      ]);
    }));
});
