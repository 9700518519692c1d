import { randomUUID } from 'node:crypto';
import { AS_ARCHIVE, filesIn, packageWith, postArchive } from '../../support/archives.js';
import { describeOnSqliteUnlessFull } from '../../support/databases.js';
import {
  canonicalOf,
  collection,
  HL7,
  missingIn,
  needing,
  owned,
  packageOf,
  packedCanonicals,
  related,
  valueSet,
} from '../../support/graph.js';
import { inInputs, packedInput } from '../../support/inputs.js';
import { SHAREABLE, Team, warningsIn } from '../../support/releasing.js';
import { diagnosticsOf, library, newUrl, valuesIn } from '../../support/resources.js';
import { canonry } from '../../support/command.js';
import { useServer } from '../../support/server.js';
import { cqlLibrary, modelLibrary, newName, textIn } from '../kinds/cql.js';
import { issuesIn, saying } from '../kinds/issues.js';

const BASE = 'http://example.org/h';
const NATIONAL = 'http://national.example.org/';
const ACTIVE = { status: 'active' };

const elmOf = (compiled) => JSON.parse(textIn(compiled, 'application/elm+json')).library;
const under = (base, name) => ({ url: `http://${base}.example.org/Library/${name}` });

describeOnSqliteUnlessFull('the binder', (database) => {
  const server = useServer({ database, flags: ['--external', NATIONAL] });
  let team, admin;
  beforeAll(async () => {
    team = await Team.of(server);
    ({ admin } = team);
  });

  const create = (resource) => admin.create(resource);
  const held = async (canonical) => (await admin.resolve(canonical)).body;
  const compile = (resource) => admin.operate(resource, 'compile');
  const compiledAgainst = async (resource) =>
    (await compile(resource)).body.relatedArtifact.map((it) => it.resource);
  const needsOf = async (root, query) => (await packedCanonicals(admin, root, query)).slice(1);
  const edgesOf = async (root, query) =>
    valuesIn((await admin.operate(root, 'dependencies', query)).body, 'dependency');
  const importPackage = async (manifest, ...resources) =>
    expect((await postArchive(admin, await packageWith(manifest, ...resources))).refused).toEqual(
      [],
    );

  describe('packages', () => {
    test('each version of a guide gives its own three members', async () => {
      for (const folder of ['v1', 'v2'])
        await postArchive(admin, await packedInput('guide-two-versions', folder));
      for (const version of ['1.0.0', '2.0.0']) {
        const members = [
          'ImplementationGuide/example.guide',
          'Measure/Intake',
          'Library/IntakeLogic',
        ];
        const expected = members.map((member) => `${BASE}/${member}|${version}`);
        expect(await packedCanonicals(admin, await held(expected[0]))).toEqual(expected);
        const users = await edgesOf(await held(expected[1]), { direction: 'up' });
        expect(users.map(({ source }) => source.display)).toEqual([expected[0]]);
      }
    });

    test.each([
      ['a version', (name) => ({ [name]: '1.0.0' })],
      ['a wildcard', (name) => ({ [name]: '1.0.x' })],
      ['an alias', (name) => ({ [`old@npm:${name}`]: '1.0.0' })],
    ])('a member binds in the dependency that its package names by %s', async (_, naming) => {
      const [name, url] = [newName('example.base'), newUrl('ValueSet')];
      for (const version of ['1.0.0', '2.0.0'])
        await importPackage({ name, version }, valueSet({ url, version }));
      const user = needing([url], ACTIVE);
      await importPackage({ name: newName('example.user'), dependencies: naming(name) }, user);
      expect(await needsOf(await held(user.url))).toEqual([`${url}|1.0.0`]);
      expect(await needsOf(await held(user.url), { artifactVersion: `${url}|2.0.0` })).toEqual([
        `${url}|2.0.0`,
      ]);
      expect(await needsOf(await create(needing([url])))).toEqual([`${url}|2.0.0`]);
    });

    test('what two versions of a package share binds within the one that led to it', async () => {
      const [name, codes, root] = [newName('example.shared'), newUrl('ValueSet'), newUrl()];
      const common = needing([codes], ACTIVE);
      for (const version of ['1.0.0', '2.0.0']) {
        const members = [needing([common.url], { url: root, version, ...ACTIVE }), common];
        await importPackage({ name, version }, ...members, valueSet({ url: codes, version }));
      }
      for (const version of ['1.0.0', '2.0.0'])
        expect(await needsOf(await held(`${root}|${version}`))).toEqual([
          canonicalOf(common),
          `${codes}|${version}`,
        ]);
    });

    test("an author's package has no say in what a release means", async () => {
      const codes = await create(valueSet());
      const user = needing([codes.url], ACTIVE);
      const stored = await create(user);
      const draft = { ...codes, id: undefined, version: '2', status: 'draft' };
      await postArchive(
        team.author,
        await packageWith({ name: newName('example.own') }, user, draft),
      );
      expect((await held(canonicalOf(draft))).status).toBe('draft');
      expect(await needsOf(stored)).toEqual([canonicalOf(codes)]);
    });
  });

  describe('drafts', () => {
    test('a draft CodeSystem at an outside url joins no package and blocks no release', async () => {
      const systems = ['http://loinc.org', `urn:example:${randomUUID()}`];
      const include = systems.map((system) => ({ system }));
      const codes = await create(valueSet({ compose: { include } }));
      const earlier = await team.createAndRelease(needing([codes.url]));
      for (const url of systems)
        await team.author.create({
          resourceType: 'CodeSystem',
          url,
          status: 'draft',
          content: 'not-present',
        });
      const later = await team.createAndRelease(needing([codes.url]));
      for (const root of [earlier, later])
        expect(await needsOf(root)).toEqual([canonicalOf(codes)]);
      expect(await needsOf(codes)).toEqual([]);
    });

    test("a team's own draft CodeSystem is no outside one", async () => {
      const url = `http://example.org/test/${randomUUID()}`;
      await create({ resourceType: 'CodeSystem', url, status: 'draft', content: 'not-present' });
      const codes = await team.author.create(
        valueSet({ ...SHAREABLE, status: 'draft', compose: { include: [{ system: url }] } }),
      );
      expect(diagnosticsOf(await team.tryRelease(codes))).toContain('which is a draft');
    });

    test("a draft ValueSet at the url of one of HL7's changes no validation", async () => {
      const url = 'http://hl7.org/fhir/ValueSet/library-type';
      const profile = await create({
        resourceType: 'StructureDefinition',
        url: newUrl('StructureDefinition'),
        version: '1',
        name: 'Typed',
        status: 'active',
        kind: 'resource',
        abstract: false,
        type: 'Library',
        baseDefinition: `${HL7}/Library`,
        derivation: 'constraint',
        differential: {
          element: [
            {
              id: 'Library.type',
              path: 'Library.type',
              binding: { strength: 'required', valueSet: url },
            },
          ],
        },
      });
      const meta = { profile: [profile.url] };
      const valid = await team.createAndRelease(library({ meta }));
      const system = 'urn:example:types';
      await team.author.create(
        valueSet({
          url,
          status: 'draft',
          compose: { include: [{ system, concept: [{ code: 'odd' }] }] },
        }),
      );
      const invalid = await team.author.create(
        library({ meta, type: { coding: [{ system, code: 'odd' }] } }),
      );
      expect(issuesIn(await admin.operate(valid, 'validate'))).toEqual([]);
      expect(diagnosticsOf(await team.tryRelease(invalid))).toContain(`required value set ${url}`);
    });

    test('a draft at the stale url that a published Library lists does not replace its include', async () => {
      const common = await create(cqlLibrary(newName(), ['define X: 1'], ACTIVE));
      const { url } = under('stale', common.name);
      const user = await create(
        cqlLibrary(newName(), [`include ${common.name} version '1.0.0'`], {
          relatedArtifact: related('depends-on', url),
          ...ACTIVE,
        }),
      );
      await team.author.create(cqlLibrary(common.name, ['define X: 2'], { url }));
      expect([await compiledAgainst(user), await needsOf(user)]).toEqual(
        Array(2).fill([canonicalOf(common)]),
      );
    });

    test('a draft stands in for a retired version only when it is named exactly', async () => {
      const retired = await create(library({ status: 'retired' }));
      const draft = await create(library({ url: retired.url, version: '2.0.0' }));
      expect(await needsOf(await create(needing([retired.url])))).toEqual([canonicalOf(retired)]);
      expect(await needsOf(await create(needing([canonicalOf(draft)])))).toEqual([
        canonicalOf(draft),
      ]);
    });

    test('a draft whose version is the text 1.x does not take that range over', async () => {
      const released = await create(library(ACTIVE));
      const range = `${released.url}|1.x`;
      await create(library({ url: released.url, version: '1.x' }));
      expect(await needsOf(await create(needing([range])))).toEqual([canonicalOf(released)]);
      expect((await held(range)).version).toBe('1.0.0');
    });

    test("a draft's CQL means what moves with it, and then its own pins", async () => {
      const [name, url] = [newName(), newUrl()];
      for (const [version, status] of [
        ['1.0.0', 'active'],
        ['2.0.0', 'active'],
        ['3.0.0', 'draft'],
      ])
        await create(cqlLibrary(name, [], { url, version, status }));
      const including = (relatedArtifact) =>
        create(cqlLibrary(newName(), [`include ${name}`], { relatedArtifact }));
      const child = await create(collection([], { relatedArtifact: owned(`${url}|3.0.0`) }));
      for (const [root, version] of [
        [await including(undefined), '2.0.0'],
        [await including(related('depends-on', `${url}|1.0.0`)), '1.0.0'],
        [await including(owned(canonicalOf(child))), '3.0.0'],
      ]) {
        const ofUrl = (canonicals) => canonicals.filter((it) => it.startsWith(url));
        expect([ofUrl(await compiledAgainst(root)), ofUrl(await needsOf(root))]).toEqual(
          Array(2).fill([`${url}|${version}`]),
        );
      }
    });
  });

  describe('CQL', () => {
    test('what it names is a dependency, and the gate refuses a draft among that', async () => {
      const [model, codes] = [
        await create({ ...modelLibrary(newName('Model'), '1'), ...ACTIVE }),
        await create(valueSet()),
      ];
      const [common, absent] = [await create(cqlLibrary(newName(), [])), newUrl('ValueSet')];
      const main = await team.author.create(
        cqlLibrary(newName(), [
          `using ${model.name} version '1'`,
          `include ${common.name} version '1.0.0'`,
          `codesystem LOINC: 'http://loinc.org'`,
          `valueset Held: '${codes.url}'`,
          `valueset "Not here": '${absent}' version '2'`,
        ]),
      );
      expect(await needsOf(main)).toEqual([model, common, codes].map(canonicalOf));
      expect((await edgesOf(common, { direction: 'up' }))[0].source.display).toBe(
        canonicalOf(main),
      );
      const refusal = diagnosticsOf(await team.tryRelease(main));
      expect(refusal).toContain(`${canonicalOf(common)}, which is a draft`);
      expect(refusal).toMatch(/\|2 is missing\. .* needs it as "Not here"/);
    });

    test('a namespace decides between two Libraries of one name, and the ELM says which', async () => {
      for (const name of ['adult', 'child'])
        await postArchive(admin, await packedInput('cql-namespace', name));
      await server.command('import', inInputs('cql-namespace', 'cql'), '--base', BASE);
      const [child, adult] = ['child', 'adult'].map((name) => `http://${name}.example.org/fhir`);
      const limitsOf = (base) => `${base}/Library/Limits|1.0.0`;
      for (const [name, bases] of [
        ['Dosing', [child]],
        ['Both', [child, adult]],
      ]) {
        const root = await held(`${BASE}/Library/${name}`);
        const { body, headers } = await compile(root);
        expect(elmOf(body).includes.def.map(({ path }) => path)).toEqual(
          bases.map((base) => `${base}/Limits`),
        );
        expect([await compiledAgainst(root), await needsOf(root), headers.warning]).toEqual([
          bases.map(limitsOf),
          bases.map(limitsOf),
          undefined,
        ]);
      }
      expect(elmOf((await compile(await held(limitsOf(child)))).body).identifier.system).toBe(
        child,
      );
      const unknown = await compile(
        await create(cqlLibrary(newName(), ['include example.other.Limits'])),
      );
      expect(issuesIn(unknown)).toMatchObject([
        { message: saying(/"example.other".*adult.*child/) },
      ]);
    });

    test('a guide that is in no package gives its id as a namespace too', async () => {
      const name = newName();
      const [, second] = [
        await create(cqlLibrary(name, ['define A: 1'], under('one', name))),
        await create(cqlLibrary(name, ['define B: 1'], under('two', name))),
      ];
      await create({
        resourceType: 'ImplementationGuide',
        url: 'http://two.example.org/ImplementationGuide/two',
        name: 'Two',
        status: 'draft',
        packageId: 'example.two',
        fhirVersion: ['4.0.1'],
      });
      const user = await create(
        cqlLibrary(newName(), [`include example.two.${name} called I`, 'define X: I.B']),
      );
      expect(await compiledAgainst(user)).toEqual([canonicalOf(second)]);
    });

    test('an unknown namespace falls back to the one url that has the name, with a warning', async () => {
      const common = await create(cqlLibrary(newName(), []));
      const answer = await compile(
        await create(cqlLibrary(newName(), [`include no.such.${common.name}`])),
      );
      expect([answer.status, answer.headers.warning]).toEqual([
        200,
        saying(`no.such.*${common.url}`),
      ]);
    });

    test('two includes each get their own Library of one name and version', async () => {
      const name = newName();
      const sides = [];
      for (const [base, value] of [
        ['left', '1'],
        ['right', "'one'"],
      ]) {
        await create(cqlLibrary(name, [`define V: ${value}`], under(base, name)));
        const side = newName();
        await create(
          cqlLibrary(
            side,
            [`include ${name} version '1.0.0' called C`, 'define V: C.V'],
            under(base, side),
          ),
        );
        sides.push(`include ${side} called ${base.toUpperCase()}`);
      }
      const { body } = await compile(
        await create(cqlLibrary(newName(), [...sides, 'define L: LEFT.V', 'define R: RIGHT.V'])),
      );
      expect(body.parameter.map(({ type }) => type)).toEqual(['integer', 'string']);
    });

    test.each([
      ['include', (name, text) => cqlLibrary(name, [`define ${text}: 1`])],
      ['using', (name, text) => modelLibrary(name, '1.0.0', text)],
    ])(
      'an %s that two urls could mean compiles, and is not released until one is named',
      async (keyword, make) => {
        const name = newName();
        const rivals = [];
        for (const base of ['first', 'second'])
          rivals.push(
            await create({ ...make(name, `of${base}`), ...under(base, name), ...ACTIVE }),
          );
        const user = await team.author.create(
          cqlLibrary(newName(), [`${keyword} ${name} version '1.0.0'`]),
        );
        const { status, headers } = await compile(user);
        expect([status, ...rivals.map(({ url }) => headers.warning.includes(url))]).toEqual([
          200,
          true,
          true,
        ]);
        expect(diagnosticsOf(await team.tryRelease(user))).toContain('Name the one that is meant');
        await team.edit(user, { relatedArtifact: related('depends-on', rivals[0].url) });
        expect(await needsOf(await team.release(user))).toEqual([canonicalOf(rivals[0])]);
      },
    );

    test('a model that names no version follows the line that does', async () => {
      const [name, url] = [newName('Model'), newUrl()];
      for (const version of ['1', '2'])
        await create({ ...modelLibrary(name, version), url, ...ACTIVE });
      const common = await create(cqlLibrary(newName(), [`using ${name} version '1'`]));
      const user = await create(cqlLibrary(newName(), [`using ${name}`, `include ${common.name}`]));
      const expected = [`${url}|1`, canonicalOf(common)].sort();
      expect([(await compiledAgainst(user)).sort(), (await needsOf(user)).sort()]).toEqual([
        expected,
        expected,
      ]);
      expect(await needsOf(await create(cqlLibrary(newName(), [`using ${name}`])))).toEqual([
        `${url}|2`,
      ]);
    });

    test('a Library with no name has a finding, and the error of its includer points to it', async () => {
      await server.command('import', inInputs('nameless-library'));
      const [asker, nameless] = [
        await held(`${BASE}/Library/Asker`),
        await held(`${BASE}/Library/Nameless`),
      ];
      expect(issuesIn(await compile(asker))).toMatchObject([
        {
          rule: 'cql-include',
          message: saying('Library/Nameless .* has no name. Set its Library.name'),
        },
      ]);
      expect(issuesIn(await admin.operate(nameless, 'validate'))).toMatchObject([
        { rule: 'cql-name', message: saying('has no name') },
      ]);
    });

    test('a stale entry is a warning that names both, and an entry of another version is missing', async () => {
      const common = await create(cqlLibrary(newName(), [], ACTIVE));
      const old = `http://old.example.org/Library/${common.name}`;
      const model = 'http://old.example.org/Library/FHIR-ModelInfo';
      const listing = (...entries) =>
        team.author.create(
          cqlLibrary(
            newName(),
            ["using FHIR version '4.0.1'", `include ${common.name} version '1.0.0'`],
            { relatedArtifact: related('depends-on', ...entries) },
          ),
        );
      const user = await listing(`${old}|1.0.0`, model);
      await team.author.create(library({ url: model }));
      expect((await edgesOf(user, { transitive: false })).slice(0, 2)).toMatchObject([
        { status: 'resolved', warning: saying(`${old}.*${common.url}`) },
        { status: 'built-in', warning: saying(model) },
      ]);
      expect(warningsIn(await team.tryRelease(user))).toEqual([
        saying(`${old}.*${common.url}`),
        saying(model),
      ]);
      expect(missingIn((await packageOf(admin, await listing(`${old}|0.9.0`))).body)).toEqual([
        `${old}|0.9.0`,
      ]);
    });
  });

  describe('what is built in or external', () => {
    test('CQL that uses FHIR and FHIRHelpers compiles and is released, and neither is in a search', async () => {
      await server.command('import', inInputs('first-fhir-cql'), '--base', BASE);
      const first = await held(`${BASE}/Library/First`);
      const builtIn = ['FHIR-ModelInfo', 'FHIRHelpers'].map(
        (name) => `http://hl7.org/fhir/uv/cql/Library/${name}|4.0.1`,
      );
      expect(
        (await team.author.operate(first, 'compile', { store: true })).body.relatedArtifact.map(
          (it) => it.resource,
        ),
      ).toEqual(builtIn);
      await team.edit(first, { ...SHAREABLE, name: 'First' });
      const { entries } = await team.lockOf(await team.release(first));
      expect(
        new Set(
          entries.filter((it) => it.status === 'built-in').map(({ target }) => canonicalOf(target)),
        ),
      ).toEqual(new Set(builtIn));
      const files = await filesIn((await packageOf(admin, first, {}, AS_ARCHIVE)).bytes);
      expect(files['package/package.json'].dependencies['hl7.fhir.uv.cql']).toBe('2.0.0');
      expect((await admin.get('Library', { name: 'FHIR' })).body.total).toBe(0);
    });

    test('a released copy takes the place of what is built in, and a draft does not', async () => {
      const r5 = admin.on('r5');
      const helpers = (status) =>
        r5.create(cqlLibrary('FHIRHelpers', [], { version: '4.0.1', status }));
      const user = await r5.create(cqlLibrary(newName(), ["include FHIRHelpers version '4.0.1'"]));
      const needs = async () => (await packedCanonicals(r5, user)).slice(1);
      await helpers('draft');
      expect(await needs()).toEqual([]);
      const released = await helpers('active');
      expect(await needs()).toEqual([canonicalOf(released)]);
    });

    test('the error for another model says where it is published, and how to import it', async () => {
      const [{ message }] = issuesIn(
        await compile(await create(cqlLibrary(newName(), ["using QICore version '4.1.1'"]))),
      );
      expect(message).toMatch(
        /clinical_quality_language.*import --as-released qicore-modelinfo-4\.1\.1\.xml/,
      );
    });

    test('--as-released takes an admin, and gives a status only to what has none', async () => {
      const [bare, draft] = [library({ status: undefined }), library()];
      expect((await team.author.post('$import?asReleased=true', bare)).status).toBe(403);
      expect((await admin.post('$import?asReleased=true&asDraft=true', bare)).status).toBe(400);
      await admin.post('$import?asReleased=true', [bare, draft]);
      await server.command(
        'import',
        inInputs('first-fhir-cql'),
        '--as-released',
        '--base',
        'http://released.example.org',
      );
      const urls = [bare.url, draft.url, 'http://released.example.org/Library/First'];
      expect((await Promise.all(urls.map(held))).map(({ status }) => status)).toEqual([
        'active',
        'draft',
        'active',
      ]);
      expect((await admin.get('/api/audit', { url: urls[2] })).body.entries).toMatchObject([
        { action: 'published-elsewhere' },
      ]);
    });

    test('what --external declares passes the gate where it is not held, and shows in the review and the lock', async () => {
      const [absent, drafted, here] = ['absent', 'drafted', 'here'].map(
        (id) => `${NATIONAL}ValueSet/${id}`,
      );
      await create(valueSet({ url: drafted, status: 'draft' }));
      await create(valueSet({ url: here }));
      const user = await team.author.create(needing([absent, drafted, here]));
      expect((await team.statusOf(user)).externals).toEqual([absent, drafted]);
      const { entries } = await team.lockOf(await team.release(user));
      expect(entries.slice(0, 3).map(({ status }) => status)).toEqual([
        'external',
        'external',
        'resolved',
      ]);
    });
  });

  test("a profile's element types and extensions, and a Questionnaire's definitions, are dependencies", async () => {
    const definition = (fields) => ({
      resourceType: 'StructureDefinition',
      url: newUrl('StructureDefinition'),
      version: '1',
      name: 'Model',
      status: 'active',
      kind: 'logical',
      abstract: true,
      type: 'Model',
      differential: { element: [{ id: 'Model', path: 'Model' }] },
      ...fields,
    });
    const [part, extension] = [await create(definition()), await create(definition())];
    const element = [
      { id: 'Model', path: 'Model' },
      { id: 'Model.part', path: 'Model.part', type: [{ code: part.url }] },
    ];
    const whole = await create(
      definition({
        extension: [{ url: extension.url, valueString: 'Invented' }],
        differential: { element },
      }),
    );
    const form = await create({
      resourceType: 'Questionnaire',
      url: newUrl('Questionnaire'),
      status: 'draft',
      item: [{ linkId: '1', type: 'string', definition: `${whole.url}#Model.value[x]:slice` }],
    });
    expect(await needsOf(form)).toEqual([whole, extension, part].map(canonicalOf));
  });
});

test('--external refuses what is no start of a url, which would declare everything', async () => {
  for (const prefix of ['', 'http://', 'hl7.org'])
    expect(await canonry(['serve', '--external', prefix])).toMatchObject({
      code: 2,
      stderr: saying('start of a url'),
    });
});
