import { join } from 'node:path';
import { folderWith } from '../../support/command.js';
import { describeOnBothDatabases } from '../../support/databases.js';
import {
  canonicalOf,
  createVersions,
  HL7,
  missingIn,
  needing,
  owned,
  packageOf,
  valueSet,
} from '../../support/graph.js';
import { inInputs } from '../../support/inputs.js';
import { startLoopback, until } from '../../support/loopback.js';
import { SHAREABLE, Team, warningsIn } from '../../support/releasing.js';
import { diagnosticsOf, library, newUrl, resourcesIn, valuesIn } from '../../support/resources.js';
import { useServer } from '../../support/server.js';

const LOGIC = 'http://example.org/h/Library/Logic';
const standard = { answer: 'standard' };

describeOnBothDatabases("other people's clients", (database) => {
  const server = useServer({ database });
  let team, admin, author, reviewer;
  beforeAll(async () => {
    team = await Team.of(server);
    ({ admin, author, reviewer } = team);
    const folders = ['data-requirements-period', 'package-parameters', 'version-given-twice'];
    expect(await server.command('import', ...folders.map((it) => inInputs(it)))).toMatchObject({
      code: 0,
    });
  });

  const errorsIn = async (resource, client = admin) =>
    (await client.post('$validate', resource)).body.issue
      .filter(({ severity }) => severity === 'error')
      .map(({ diagnostics }) => diagnostics);

  test('data-requirements-period', async () => {
    const ask = (periodStart, periodEnd) =>
      admin.get('Measure/First/$data-requirements', {
        periodStart,
        ...(periodEnd && { periodEnd }),
      });
    expect((await ask('2026-01-01', '2026-12-31')).body).toMatchObject({
      effectivePeriod: { start: '2026-01-01', end: '2026-12-31' },
      relatedArtifact: [{ resource: `${LOGIC}|2.0.1` }],
    });
    expect(diagnosticsOf(await ask('2026', '2025'))).toMatch(/is before periodStart/);
    expect(diagnosticsOf(await ask('2026-02-30', '2027'))).toMatch(/^periodStart: /);
    expect(diagnosticsOf(await ask('2026'))).toMatch(/Give both/);
  });

  test('package-parameters', async () => {
    for (const identifier of ['m-1', 'http://example.org/h/ids|m-1'])
      for (const bundleType of ['collection', 'transaction', 'searchset']) {
        const { body } = await admin.get('Measure/$package', { identifier, bundleType });
        expect([body.type, ...resourcesIn(body).map(({ id }) => id)]).toEqual([
          bundleType,
          'First',
          'logic-a',
        ]);
        expect(await errorsIn(body)).toEqual([]);
      }
    for (const query of [{ count: 1 }, { _format: 'tgz' }])
      expect(
        (await admin.get('Measure/First/$package', { bundleType: 'transaction', ...query })).status,
      ).toBe(400);
  });

  test('an identifier names one url, among what the caller may see', async () => {
    const identifier = [{ value: newUrl() }];
    const ask = (query) =>
      admin.get('Library/$dependencies', { identifier: identifier[0].value, ...query });
    expect((await ask()).status).toBe(404);
    const first = await admin.create(library({ identifier, status: 'active' }));
    await admin.create(library({ url: first.url, version: '2.0.0', status: 'active' }));
    expect(valuesIn((await ask()).body, 'root')[0].display).toBe(canonicalOf(first));
    expect(diagnosticsOf(await ask({ version: '2.0.0' }))).toMatch(/lacks the identifier/);
    const other = await admin.create(library({ identifier }));
    expect((await ask()).status).toBe(412);
    expect(valuesIn((await ask({ url: other.url })).body, 'root')[0].display).toBe(
      canonicalOf(other),
    );
  });

  test('version-given-twice, in every operation that takes url and version', async () => {
    const { rest } = (await admin.get('metadata')).body;
    const names = rest[0].resource
      .find(({ type }) => type === 'Library')
      .operation.map(({ name }) => name);
    const tried = [];
    for (const name of names) {
      const { instance, parameter } = (await admin.get(`OperationDefinition/canonry-${name}`)).body;
      // Where `version` is required, it is that of the new draft.
      const inputs = parameter.filter(({ use }) => use === 'in');
      if (!instance || inputs.some(({ min }) => min > 0) || name === 'retire') continue;
      const needed = { 'artifact-diff': { target: LOGIC }, graphql: { query: '{ version }' } }[
        name
      ];
      const ask = (query) =>
        admin.post(`Library/$${name}?${new URLSearchParams({ ...query, ...needed })}`);
      const once = await ask({ url: LOGIC, version: '2.0.1' });
      const twice = await ask({ url: `${LOGIC}|2.0.1`, version: '2.0.1' });
      expect([name, twice.status, twice.text]).toEqual([name, once.status, once.text]);
      const differing = await ask({ url: `${LOGIC}|2.0.1`, version: '2.1.0' });
      const body =
        name === 'graphql' ? differing.body.errors[0].extensions.resource : differing.body;
      expect([name, differing.status, diagnosticsOf({ body })]).toEqual([
        name,
        400,
        expect.stringMatching(/given both as/),
      ]);
      if (twice.status === 200) tried.push(name);
    }
    expect(tried).toEqual(
      expect.arrayContaining(['package', 'data-requirements', 'license-requirements', 'graphql']),
    );
    const measure = 'http://example.org/h/Measure/First|1.0.0';
    expect(
      diagnosticsOf(await admin.get('Measure/$evaluate-measure', { measure, version: '2' })),
    ).toMatch(/given both as/);
    const barred = await admin.create(library({ url: `${newUrl()}|2.7` }));
    expect(
      (await admin.get('Library/$package', { url: barred.url, version: '1.0.0' })).status,
    ).toBe(200);
  });

  describe.each(['r4', 'r5'])("a package's report, in %s", (fhir) => {
    test.each([{}, standard])('is stored by no way in, with %j', async (query) => {
      const client = admin.on(fhir);
      const absent = newUrl();
      const root = await client.create(needing([absent], { status: 'active' }));
      const { body } = await packageOf(client, root, query);
      const report = body.entry.at(query.answer ? 0 : -1);
      const outcome = query.answer ? report.resource.contained[0] : report.resource;
      expect(missingIn({ entry: [{ resource: outcome }] })).toEqual([absent]);
      // Neither is a create or an update on any server.
      expect(`${report.request.method} ${report.request.url}`).toMatch(
        fhir === 'r4' ? /^GET Library\?_id=[\w-]+$/ : /^POST \w+\/\$validate$/,
      );
      expect(await errorsIn(body, client)).toEqual([]);

      const countAll = async () => (await client.get('', { _summary: 'count' })).body.total;
      const before = await countAll();
      for (const path of ['', '$publish', '$import'])
        expect([path, (await client.post(path, body)).status, await countAll()]).toEqual([
          path,
          200,
          before,
        ]);
    });
  });

  test('what canonry export writes has the report, and importing it stores none', async () => {
    const root = await admin.create(needing([newUrl()], { status: 'active' }));
    const file = join(folderWith(), 'package.json');
    expect((await server.command('export', root.url, '--out', file)).stdout).toMatch(/is missing/);
    expect((await server.command('import', file)).stdout).toMatch(/is missing/);
    expect((await admin.get('OperationOutcome')).body.total).toBe(0);
  });

  test('a value set that cannot be expanded stays computable, and the report says why', async () => {
    const compose = { include: [{ system: 'http://snomed.info/sct' }] };
    const { body } = await packageOf(admin, await admin.create(valueSet({ compose })), {
      capability: 'executable',
    });
    expect(resourcesIn(body)).toMatchObject([
      { compose },
      {
        issue: [
          {
            severity: 'warning',
            diagnostics: expect.stringMatching(/only its computable form.*snomed.*not held/),
          },
        ],
      },
    ]);
  });

  test.each([
    ['r4', '4.0'],
    ['r4b', '4.3'],
    ['r5', '5.0'],
  ])('$versions with no url gives the FHIR version of %s', async (fhir, version) => {
    const { body } = await admin.on(fhir).get('$versions');
    expect([valuesIn(body, 'version'), valuesIn(body, 'default')]).toEqual([[version], [version]]);
  });

  test('$current-canonical goes by status, and answers as FHIR defines it on request', async () => {
    const [{ url }] = await createVersions(admin, '1.9.0', '1.10.0');
    await admin.create(library({ url, version: '2.0.0' }));
    const ask = async (query) =>
      (await admin.get('Library/$current-canonical', { url, ...query })).body;
    expect([
      (await ask({ status: 'active' })).version,
      (await ask({ status: 'draft' })).version,
    ]).toEqual(['1.10.0', '2.0.0']);
    expect(valuesIn(await ask(standard), 'result')).toMatchObject([{ version: '2.0.0' }]);
    expect(await ask({ ...standard, status: 'retired' })).toEqual({ resourceType: 'Parameters' });
  });

  test("$resolve has CRMI's default on request, and a source decides by its lock", async () => {
    const [first] = await createVersions(admin, '1.0.0');
    const contained = [{ resourceType: 'Parameters', id: 'inner' }];
    const extension = [
      { url: `${HL7}/cqf-inputParameters`, valueReference: { reference: '#inner' } },
    ];
    const source = await team.createAndRelease(needing([first.url], { contained, extension }));
    await admin.create(library({ url: first.url, version: '2.0.0', status: 'active' }));
    expect((await admin.resolve(first.url)).body.version).toBe('2.0.0');
    expect(diagnosticsOf(await admin.resolve(first.url, standard))).toMatch(/2 versions match/);
    const from = { sourceCanonical: source.url, ...standard };
    expect((await admin.resolve(first.url, from)).body.version).toBe('1.0.0');
    expect((await admin.resolve('#inner', from)).body).toEqual(contained[0]);
    expect((await admin.resolve(first.url, { sourceCanonical: newUrl() })).status).toBe(404);
  });

  test('$license-requirements gives the terms of each artifact, and names what is not held', async () => {
    const license = {
      url: 'http://hl7.org/fhir/uv/crmi/StructureDefinition/crmi-license',
      valueCode: 'CC0-1.0',
    };
    const compose = { include: [{ system: 'http://loinc.org' }] };
    const codes = await admin.create(valueSet({ compose, copyright: 'Invented terms.' }));
    const root = await admin.create(needing([codes.url], { meta: { extension: [license] } }));
    const { body } = await admin.operate(root, 'license-requirements');
    expect(body.parameter.flatMap(({ name }) => valuesIn(body, name))).toEqual([
      { canonical: canonicalOf(root), license: 'CC0-1.0', publisher: 'Tests' },
      { canonical: canonicalOf(codes), copyright: 'Invented terms.' },
      { canonical: 'http://loinc.org', status: 'external' },
    ]);
  });

  describe('the dates of a review', () => {
    const releaseOf = async (draft) => resourcesIn((await admin.operate(draft, 'release')).body);

    test('go into the release and its children, and a new draft is without them and its period', async () => {
      const child = await author.create(valueSet({ ...SHAREABLE, status: 'draft' }));
      const effectivePeriod = { start: '2020', end: '2021' };
      const draft = await author.create(
        library({ effectivePeriod, approvalDate: '2019', relatedArtifact: owned(child.url) }),
      );
      await reviewer.operate(draft, 'review', { reviewDate: '2020-01-01' });
      await reviewer.operate(draft, 'approve', { approvalDate: '2020-02-02' });
      await reviewer.operate(draft, 'review', { reviewDate: '2020-03-03' });
      const [root, part] = await releaseOf(draft);
      // No approval has come after the second review.
      expect(root).toMatchObject({
        approvalDate: '2020-02-02',
        lastReviewDate: '2020-01-01',
        effectivePeriod,
      });
      expect(part.extension).toContainEqual(
        expect.objectContaining({ url: `${HL7}/artifact-approvalDate`, valueDate: '2020-02-02' }),
      );
      expect([await errorsIn(root), await errorsIn(part)]).toEqual([[], []]);
      for (const name of ['draft', 'clone']) {
        const { text } = await author.operate(root, name, { version: '2.0.0' });
        expect(text).toContain('"version":"2.0.0"');
        expect(text).not.toMatch(/approvalDate|effectivePeriod/);
      }
    });

    test("an approval that an edit has voided gives no date, and the author's then stands", async () => {
      const draft = await author.create(library());
      await reviewer.operate(draft, 'approve', { approvalDate: '2020-02-02' });
      await team.edit(draft, { approvalDate: '2019-01-01' });
      expect((await team.release(draft)).approvalDate).toBe('2019-01-01');
    });

    test('with no date at all, the release has the day of its approval', async () => {
      const released = await team.createAndRelease(library());
      const [{ date }] = valuesIn(
        (await author.operate(released, 'review-status')).body,
        'approval',
      );
      expect(released.approvalDate).toBe(date.slice(0, 10));
    });

    test('$draft says so when a Measure loses its period', async () => {
      const measure = {
        resourceType: 'Measure',
        url: newUrl('Measure'),
        version: '1',
        status: 'active',
        effectivePeriod: { start: '2020' },
      };
      const answer = await author.operate(await admin.create(measure), 'draft', { version: '2' });
      expect(warningsIn(answer)).toEqual([expect.stringMatching(/has no effectivePeriod/)]);
    });

    test.each([
      ['r4', 'Basic'],
      ['r5', 'ArtifactAssessment'],
    ])('in %s, $approve gives a Bundle with a %s on request', async (fhir, resourceType) => {
      const draft = await author.on(fhir).create(library());
      const { body } = await reviewer
        .on(fhir)
        .operate(draft, 'approve', { ...standard, approvalDate: '2020-02-02' });
      expect(resourcesIn(body)).toMatchObject([{ id: draft.id }, { resourceType }]);
      expect(JSON.stringify(resourcesIn(body)[1])).toMatch(
        /approvalDate"(:|,"valueDate":)"2020-02-02"/,
      );
      expect(await errorsIn(body, admin.on(fhir))).toEqual([]);
    });
  });

  describe('an update of the status alone', () => {
    const patch = [{ op: 'replace', path: '/status', value: 'retired' }];
    const asPatch = { 'content-type': 'application/json-patch+json' };
    const ways = {
      PUT: async (client, it) =>
        (await client.put(`Library/${it.id}`, { ...it, status: 'retired' })).status === 200,
      PATCH: async (client, { id }) =>
        (await client.request('PATCH', `Library/${id}`, patch, asPatch)).status === 200,
      GraphQL: async (client, { id }) =>
        !(
          await client.graphql(
            'mutation($id: ID!, $patch: JSON!) { patchArtifact(type: "Library", id: $id, patch: $patch) { status } }',
            { id, patch },
          )
        ).errors,
    };
    const statusOf = async ({ id }) => (await admin.get(`Library/${id}`)).body.status;

    test.each(Object.keys(ways))('by %s retires as $retire does', async (way) => {
      const child = await admin.create(library({ status: 'active' }));
      const root = await admin.create(
        library({ status: 'active', relatedArtifact: owned(child.url) }),
      );
      expect([await ways[way](reviewer, root), await statusOf(root)]).toEqual([false, 'active']);

      const receiver = await startLoopback(() => [204]);
      const webhook = (await admin.post('/api/webhooks', { url: receiver.address })).body;
      try {
        expect([await ways[way](admin, root), await statusOf(root), await statusOf(child)]).toEqual(
          [true, 'retired', 'retired'],
        );
        await until(() => receiver.requests.length === 2);
        expect(receiver.requests.map(({ body }) => JSON.parse(body).event)).toEqual([
          'retired',
          'retired',
        ]);
      } finally {
        await admin.delete(`/api/webhooks/${webhook.id}`);
        receiver.stop();
      }
      expect(await ways[way](admin, root)).toBe(true);
      const { entries } = (await admin.get('/api/audit', { url: root.url })).body;
      expect(entries.map(({ action }) => action)).toEqual(['retire', 'published-elsewhere']);
    });

    test('warns of dependents, and is refused with any other change, a stale revision, or the way back', async () => {
      const active = await admin.create(library({ status: 'active' }));
      await admin.create(needing([active.url], { status: 'active' }));
      const put = (fields, headers, client = admin) =>
        client.put(`Library/${active.id}`, { ...active, status: 'retired', ...fields }, headers);
      expect((await put({ title: 'Other' })).status).toBe(409);
      expect((await put({}, { 'if-match': 'W/"7"' })).status).toBe(412);
      expect((await put({}, {}, author)).status).toBe(403);
      expect((await put({ date: '2030' })).headers.warning).toMatch(/is active, and needs/);
      expect((await put({ status: 'active' })).status).toBe(409);
      expect((await put({ title: 'Other' })).status).toBe(409);
    });
  });
});
