import { isDeepStrictEqual } from 'node:util';
import {
  ANIMALS,
  animals,
  filtering,
  listing,
  valueSet,
} from '../../../src/core/terminology/terminology.fixtures.js';
import { describeOnSqliteUnlessFull } from '../../support/databases.js';
import { SHAREABLE, Team, warningsIn } from '../../support/releasing.js';
import { attachment, diagnosticsOf, library, newUrl, valuesIn } from '../../support/resources.js';
import { useServer } from '../../support/server.js';
import { describeWithShared, inShared } from '../../support/shared.js';
import { runTerminologyCases } from '../../support/terminology-cases.js';

const codesIn = ({ body }) => (body.expansion.contains ?? []).map(({ code }) => code).join(' ');
const issuesIn = ({ body }) =>
  (valuesIn(body, 'issues')[0]?.issue ?? []).map(
    ({ severity, details }) => `${severity} ${details.coding[0].code}`,
  );
const verdictOf = (answer) => [valuesIn(answer.body, 'result')[0], ...issuesIn(answer)];
const parameters = (...parameter) => ({ resourceType: 'Parameters', parameter });

describeOnSqliteUnlessFull('terminology', (database) => {
  const server = useServer({
    database,
    flags: ['--max-expansion-codes', '20', '--anonymous', 'released'],
  });
  const all = valueSet('all', { include: [{ system: ANIMALS }] });
  const expand = (query, client = server.admin) => client.get('ValueSet/$expand', query);
  const expandSent = (compose, fields) =>
    server.admin.post('ValueSet/$expand', valueSet('sent', compose, fields));
  const validate = (query, headers) =>
    server.admin.get(
      'ValueSet/$validate-code',
      { url: all.url, system: ANIMALS, ...query },
      headers,
    );
  const ofSystem = (operation, query) => server.admin.get(`CodeSystem/$${operation}`, query);
  let team;

  beforeAll(async () => {
    team = await Team.of(server);
    await server.admin.create(animals());
    await server.admin.create(all);
  });

  test('$expand gives pages, finds text, leaves out what is asked, and is valid FHIR', async () => {
    const { url } = all;
    const page = await expand({ url, offset: 1, count: 2 });
    expect([codesIn(page), page.body.expansion.total, page.body.expansion.offset]).toEqual([
      'dog pug',
      6,
      1,
    ]);
    expect(valuesIn(page.body.expansion, 'used-codesystem')).toEqual([`${ANIMALS}|1`]);
    expect(codesIn(await expand({ url, filter: 'DOG pug' }))).toBe('pug');
    expect(codesIn(await expand({ url, filter: 'hund' }))).toBe('dog');
    expect(codesIn(await expand({ url, activeOnly: true, excludeNotForUI: true }))).toBe(
      'dog pug bat flier',
    );

    const { body } = await expand({
      url,
      displayLanguage: 'de',
      includeDesignations: true,
      property: 'legs',
    });
    expect(body.expansion.contains[1]).toMatchObject({
      display: 'Hund',
      designation: [{ value: 'Hund' }],
      extension: [{ extension: [{ valueCode: 'legs' }, { valueInteger: 4 }] }],
    });
    const { issue } = (await server.admin.post('ValueSet/$validate', body)).body;
    expect(issue.filter(({ severity }) => severity === 'error')).toEqual([]);
  });

  test("$expand knows HL7's value sets, and refuses more than the limit in one answer", async () => {
    expect(
      codesIn(await expand({ url: 'http://hl7.org/fhir/ValueSet/administrative-gender' })),
    ).toBe('male female other unknown');
    const url = 'http://hl7.org/fhir/ValueSet/resource-types';
    const whole = await expand({ url });
    expect([whole.status, whole.body.issue[0].code]).toEqual([422, 'too-costly']);
    expect(diagnosticsOf(whole)).toMatch(
      /has 148 codes, and one answer may hold 20 .*--max-expansion-codes/,
    );
    expect((await expand({ url, count: 20 })).body.expansion.contains).toHaveLength(20);
  });

  test('what needs a code system that is not held is said to be so', async () => {
    const system = 'http://snomed.info/sct';
    const filtered = await expandSent({
      include: [{ ...filtering('concept is-a 404684003'), system }],
    });
    expect([filtered.status, diagnosticsOf(filtered)]).toEqual([
      422,
      `The value set cannot be expanded. The code system ${system} is not held.`,
    ]);
    const listed = await expandSent({
      include: [listing('404684003', system), listing('dog cat')],
    });
    expect(codesIn(listed)).toBe('404684003 dog');
    expect(valuesIn(listed.body.expansion, 'warning')).toEqual([
      expect.stringContaining(`${system} is not held`),
      expect.stringContaining('"cat"'),
    ]);
    expect(verdictOf(await ofSystem('validate-code', { url: system, code: '404684003' }))).toEqual([
      false,
      'error not-found',
    ]);
    expect((await ofSystem('lookup', { system, code: '404684003' })).status).toBe(404);
  });

  test('a fragment gives an expansion that is marked as unclosed', async () => {
    const { body } = await expandSent(
      { include: [{ system: ANIMALS }] },
      { contained: [animals({ id: 'a', content: 'fragment' })] },
    );
    expect([body.expansion.total, body.expansion.extension]).toEqual([
      6,
      [{ url: expect.stringMatching(/valueset-unclosed$/), valueBoolean: true }],
    ]);
  });

  test('$validate-code checks membership, the display in the wanted language, and use', async () => {
    expect(verdictOf(await validate({ code: 'dog', display: 'Hund' }))).toEqual([true]);
    expect(
      verdictOf(await validate({ code: 'dog', display: 'Hund' }, { 'accept-language': 'en' })),
    ).toEqual([false, 'error invalid-display']);
    expect(verdictOf(await validate({ code: 'cat' }))).toEqual([
      false,
      'error invalid-code',
      'error not-in-vs',
    ]);
    expect(verdictOf(await validate({ code: 'mammal', abstract: false }))).toEqual([
      false,
      'error code-rule',
      'error not-in-vs',
    ]);
    expect(verdictOf(await ofSystem('validate-code', { url: ANIMALS, code: 'dodo' }))).toEqual([
      true,
      'warning code-comment',
    ]);
  });

  test('$lookup and $subsumes answer from the hierarchy, with supplements', async () => {
    const supplement = {
      resourceType: 'CodeSystem',
      url: 'urn:french',
      status: 'active',
      language: 'fr',
      content: 'supplement',
      supplements: ANIMALS,
      concept: [{ code: 'bat', display: 'Chauve-souris' }],
    };
    const { body } = await server.admin.post(
      'CodeSystem/$lookup?displayLanguage=fr&useSupplement=urn:french&property=parent',
      parameters(
        { name: 'coding', valueCoding: { system: ANIMALS, code: 'bat' } },
        { name: 'tx-resource', resource: supplement },
      ),
    );
    expect([
      valuesIn(body, 'display'),
      valuesIn(body, 'property').map(({ value }) => value),
    ]).toEqual([['Chauve-souris'], ['mammal', 'flier']]);

    const outcomeOf = async ([codeA, codeB]) =>
      valuesIn((await ofSystem('subsumes', { system: ANIMALS, codeA, codeB })).body, 'outcome')[0];
    const pairs = [
      ['mammal', 'pug'],
      ['bat', 'flier'],
      ['dog', 'dog'],
      ['dog', 'bat'],
    ];
    expect(await Promise.all(pairs.map(outcomeOf))).toEqual([
      'subsumes',
      'subsumed-by',
      'equivalent',
      'not-subsumed',
    ]);
  });

  test.each([
    ['ValueSet/$expand', {}, 400, /Say which ValueSet/],
    ['ValueSet/$expand', { url: 'urn:none' }, 404, /urn:none is not held/],
    [
      'ValueSet/$expand',
      { url: `${all.url}|1`, valueSetVersion: '2' },
      400,
      /both as "1" and as "2"/,
    ],
    ['ValueSet/$expand', { url: all.url, date: '2020' }, 422, /no release that stood on 2020/],
    ['ValueSet/$validate-code', { url: all.url }, 400, /exactly one of code, coding and/],
    ['CodeSystem/$subsumes', { system: ANIMALS, codeA: 'dog', codeB: 'cat' }, 404, /no code "cat"/],
  ])('%s with %j is refused with its cause', async (path, query, status, message) => {
    const answer = await server.admin.get(path, query);
    expect([answer.status, diagnosticsOf(answer)]).toEqual([
      status,
      expect.stringMatching(message),
    ]);
  });

  test('a release keeps the code system that it locked, unless the request pins another', async () => {
    const system = newUrl('CodeSystem');
    const edition = (version, code, status = 'active') =>
      server.admin.create(animals({ url: system, version, status, concept: [{ code }] }));
    const whole = (status) => ({
      ...valueSet('v', { include: [{ system }] }),
      ...SHAREABLE,
      url: newUrl('ValueSet'),
      version: '1.0.0',
      status,
    });
    await edition('1.0.0', 'one');
    const released = await team.createAndRelease(whole('draft'));
    const loose = await server.admin.create(whole('active'));
    const stored = await server.admin.create({
      ...whole('active'),
      expansion: { timestamp: '2020-01-01', contains: [{ system, version: '1.0.0', code: 'one' }] },
    });
    await edition('2.0.0', 'two');
    await edition('3.0.0', 'three', 'draft');
    const manifest = await server.admin.create(
      library({
        type: { coding: [{ code: 'asset-collection' }] },
        relatedArtifact: [{ type: 'depends-on', resource: `${system}|1.0.0` }],
      }),
    );

    const codesOf = async ({ url }, query) => codesIn(await expand({ url, ...query }));
    expect([await codesOf(released), await codesOf(loose), await codesOf(stored)]).toEqual([
      'one',
      'two',
      'one',
    ]);
    expect(codesIn(await server.admin.get(`ValueSet/${released.id}/$expand`))).toBe('one');
    expect(await codesOf(released, { 'force-system-version': `${system}|2.0.0` })).toBe('two');
    expect(await codesOf(stored, { 'system-version': `${system}|2.0.0` })).toBe('two');
    expect(await codesOf(loose, { manifest: manifest.url })).toBe('one');
    expect(
      diagnosticsOf(await expand({ url: loose.url, 'system-version': `${system}|9` })),
    ).toContain(`${system}|9 is not held`);

    const ofVersion = async ({ url }, code, systemVersion) =>
      verdictOf(await validate({ url, system, code, systemVersion }));
    expect(await ofVersion(loose, 'one', '1.0.0')).toEqual([true]);
    expect(await ofVersion(released, 'two', '2.0.0')).toEqual([false, 'error not-in-vs']);
    expect(await ofVersion(stored, 'one', '2.0.0')).toContain('error version-error');

    const draft = { url: loose.url, 'system-version': `${system}|3.0.0` };
    expect(codesIn(await expand(draft))).toBe('three');
    expect((await expand(draft, server.anonymous)).status).toBe(422);
  });

  test('an edit of a draft shows in the next answer', async () => {
    const draft = await team.author.create({
      ...valueSet('v', { include: [listing('dog')] }),
      url: newUrl('ValueSet'),
      status: 'draft',
    });
    expect(codesIn(await expand({ url: draft.url }))).toBe('dog');
    await team.edit(draft, { compose: { include: [listing('bat')] } });
    expect(codesIn(await expand({ url: draft.url }))).toBe('bat');
  });

  test('a wrong code is stored, stops the release, and can be waived', async () => {
    const topic = [{ coding: [{ system: ANIMALS, code: 'cat' }] }];
    const draft = await team.author.create(library({ ...SHAREABLE, topic }));
    expect((await team.statusOf(draft)).unmet.validity).toMatch(/has no code "cat"/);

    const { body: changeSet } = await team.author.post('/api/change-sets', {
      title: 'Cats',
      members: [`Library/${draft.id}`],
    });
    const step = (client, name, body = {}) =>
      client.post(`/api/change-sets/${changeSet.id}/${name}`, body);
    await step(team.reviewer, 'approve');
    expect((await step(team.admin, 'release')).status).toBe(422);
    await step(team.reviewer, 'waivers', { rule: 'code-unknown', reason: 'Cats come next.' });
    expect((await step(team.admin, 'release')).status).toBe(200);
  });

  test("somebody else's draft of an outside code system changes no artifact's findings", async () => {
    const systems = ['http://loinc.org', 'http://elsewhere.example/codes'];
    for (const url of systems) await team.author.create(animals({ url, status: 'draft' }));
    const topic = [{ coding: systems.map((system) => ({ system, code: '8867-4' })) }];
    const draft = await team.author.create(library({ ...SHAREABLE, topic }));
    expect((await team.statusOf(draft)).unmet).not.toHaveProperty('validity');
    expect((await ofSystem('lookup', { system: systems[1], code: 'dog' })).status).toBe(200);
  });

  test('at the gate, a code may be from the draft that is released with it', async () => {
    const system = newUrl('CodeSystem');
    const edition = (version, code, status) =>
      server.admin.create(
        animals({
          ...SHAREABLE,
          caseSensitive: true,
          url: system,
          version,
          status,
          concept: [{ code }],
        }),
      );
    await edition('1.0.0', 'old', 'active');
    const next = await edition('2.0.0', 'new', 'draft');
    const user = await team.author.create(
      library({ ...SHAREABLE, topic: [{ coding: [{ system, code: 'new' }] }] }),
    );
    expect((await team.statusOf(user)).unmet.validity).toMatch(/\|1\.0\.0 has no code "new"/);
    await team.author.post('/api/change-sets', {
      title: 'Both',
      members: [`Library/${user.id}`, `CodeSystem/${next.id}`],
    });
    expect((await team.statusOf(user)).unmet).not.toHaveProperty('validity');
  });

  test('CQL, plans and TestScripts are checked for what they name', async () => {
    const errorsOf = async (resource) =>
      (await server.admin.post(`${resource.resourceType}/$validate`, resource)).body.issue
        .filter(({ severity }) => severity === 'error')
        .map(({ details }) => details.text);
    const withCql = (name, cql) =>
      library({
        name,
        version: '1.0.0',
        content: [attachment('text/cql', `library ${name} version '1.0.0'\n${cql}`)],
      });
    const common = await server.admin.create(
      withCql('Zoo', `codesystem "Animals": '${ANIMALS}'\ndefine "Is open": true`),
    );
    const cql = `include Zoo version '1.0.0' called Z\ncodesystem "Sex": 'http://hl7.org/fhir/administrative-gender'\ncode "Cat": 'cat' from Z."Animals"\ncode "Dog": 'dog' from Z."Animals"\ncode "Male": 'M' from "Sex"`;
    expect(await errorsOf(withCql('Keeper', cql))).toEqual([
      expect.stringMatching(/^CQL line 4, column 13: .*animals\|1 has no code "cat"/),
      expect.stringMatching(/^CQL line 6, column 14: .*gender\|4\.0\.1 has no code "M"/),
    ]);

    const condition = (expression) => ({
      kind: 'applicability',
      expression: { language: 'text/cql-identifier', expression },
    });
    const plan = {
      resourceType: 'PlanDefinition',
      status: 'draft',
      library: [common.url],
      action: [{ condition: ['Is open', 'Is opened'].map(condition) }],
    };
    expect(await errorsOf(plan)).toEqual([
      '"Is opened" is no definition of the Library Zoo. Did you mean "Is open"?',
    ]);

    const script = {
      resourceType: 'TestScript',
      url: newUrl('TestScript'),
      name: 'Script',
      status: 'draft',
      variable: [{ name: 'id', sourceId: 'made' }],
    };
    expect(await errorsOf(script)).toEqual([
      'The script has no fixture, request or response with the id "made".',
    ]);
  });

  test('a bare Questionnaire is released with a warning of what CRMI asks', async () => {
    const draft = await team.author.create({
      resourceType: 'Questionnaire',
      url: newUrl('Questionnaire'),
      version: '1.0.0',
      status: 'draft',
    });
    const answer = await team.tryRelease(draft);
    expect([answer.status, ...warningsIn(answer)]).toEqual([
      200,
      expect.stringMatching(
        /no title and no experimental and no description, .*crmi-shareablequestionnaire/,
      ),
    ]);
  });

  describeWithShared('HL7’s terminology cases', () => {
    test('give the expected codes, result and kinds of issue', async () => {
      const results = await runTerminologyCases(server.admin.on('r5'), inShared('suites'));
      const differing = results.filter(({ ours, theirs }) => !isDeepStrictEqual(ours, theirs));
      expect(results.length).toBeGreaterThan(100);
      // This one needs an Accept-Language header, which the list of cases does not give.
      expect(differing.map(({ name }) => name)).toEqual([
        'validation-simple-coding-bad-language-header',
      ]);
    });
  });
});
