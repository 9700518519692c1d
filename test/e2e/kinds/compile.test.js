import { folderWith, inProject } from '../../support/command.js';
import { describeOnSqliteUnlessFull } from '../../support/databases.js';
import { readJson } from '../../support/examples.js';
import { attachment, library, newUrl } from '../../support/resources.js';
import { useServer, withServer } from '../../support/server.js';
import { cqlLibrary, modelLibrary, modelXml, newName, textIn } from './cql.js';
import { issuesIn, saying } from './issues.js';

describeOnSqliteUnlessFull('compiling CQL', (database) => {
  const server = useServer({ database, flags: ['--samples', '--anonymous', 'released'] });
  const create = (...args) => server.admin.create(cqlLibrary(...args));
  const compile = (resource, input) => server.admin.operate(resource, 'compile', input);
  const errorsOf = async (resource) =>
    issuesIn(await server.admin.post('Library/$validate', resource));
  const dependenciesOf = async (resource) =>
    (await compile(resource)).body.relatedArtifact.map((it) => it.resource);

  test('a Library comes back with ELM, dependencies, parameters and data requirements, and is not changed', async () => {
    const model = await server.admin.create(modelLibrary(newName('Model'), '2.0'));
    const using = `using ${model.name} version '2.0'`;
    const common = await create(newName(), [
      using,
      `valueset "Stays": 'http://example.org/stays'`,
      `define Stays2: [Visit: "Stays"]`,
      'define Unused: [Visit]',
    ]);
    const citation = { type: 'citation', display: 'An invented paper' };
    const main = await create(
      newName(),
      [
        using,
        `include ${common.name} version '1.0.0' called C`,
        `codesystem S: 'http://example.org/codes'`,
        `code K: 'k' from S`,
        'parameter Period Interval<DateTime>',
        'define Weights: C.Stays2 V return V.weight',
        'define private Coded: [Visit: K]',
      ],
      {
        relatedArtifact: [
          citation,
          { type: 'depends-on', resource: 'http://example.org/Library/NoLongerIncluded' },
        ],
      },
    );

    const { status, body } = await compile(main);
    expect(status).toBe(200);
    expect(JSON.parse(textIn(body, 'application/elm+json')).library.identifier).toMatchObject({
      id: main.name,
    });
    expect(textIn(body, 'application/elm+xml')).toContain('name="Weights"');
    expect(body.relatedArtifact.map((it) => it.resource ?? it)).toEqual([
      citation,
      `${model.url}|2.0`,
      `${common.url}|1.0.0`,
      'http://example.org/codes',
    ]);
    expect(body.parameter).toEqual([
      { name: 'Period', use: 'in', min: 0, max: '1', type: 'Period' },
      { name: 'Weights', use: 'out', min: 0, max: '*', type: 'integer' },
    ]);
    expect(body.dataRequirement.map(({ codeFilter }) => codeFilter)).toEqual([
      [{ path: 'kind', valueSet: 'http://example.org/stays' }],
      [{ path: 'kind', code: [{ system: 'http://example.org/codes', code: 'k' }] }],
    ]);
    expect(await errorsOf(body)).toEqual([]);
    expect((await server.admin.get(`Library/${main.id}`)).body).toEqual(main);
  });

  test.each([
    ['a broken line', ['', 'define X: 1 +* 2'], 'cql-syntax', '3:14', /\*/],
    ['an unknown name', ['define X:', '  Missing'], 'cql-semantics', '3:3', /Missing/],
    [
      'a missing include',
      ['// include Decoy', `  include Nowhere version '1'`],
      'cql-include',
      '3:3',
      /Nowhere version '1'/,
    ],
    ['a missing model', [`using Nothing version '1'`], 'cql-model', '2:1', /Nothing/],
  ])('%s is reported at its place', async (_, lines, rule, at, pattern) => {
    const answer = await compile(await create(newName(), lines));
    expect(answer.status).toBe(422);
    expect(issuesIn(answer)[0]).toEqual({
      rule,
      at,
      path: 'Library.content[0]',
      message: saying(pattern),
    });
  });

  test('a fault in an included library is reported at the include, with its own place', async () => {
    const broken = await create(newName(), ['define X: Missing']);
    const between = await create(newName(), [`include ${broken.name}`]);
    const [issue] = issuesIn(
      await compile(await create(newName(), ['', `include ${between.name}`])),
    );
    expect(issue).toMatchObject({
      at: '3:1',
      message: saying(`In ${broken.name} .* line 2, column 11`),
    });
  });

  const withOptions = (name) => readJson(inProject('test/inputs/cql-options', `${name}.json`));

  test('the options that a Library declares are honoured', async () => {
    const elmOf = async (resource) =>
      textIn((await server.admin.post('Library/$compile', resource)).body, 'application/elm+json');
    const undeclared = { contained: undefined, extension: undefined };
    expect(await elmOf(withOptions('Demoting'))).toContain('SingletonFrom');
    expect(await errorsOf({ ...withOptions('Demoting'), ...undeclared })).toMatchObject([
      { message: saying('Upper') },
    ]);
    const signatureIn = (elm) => JSON.parse(elm).library.statements.def[0].expression.signature;
    expect(signatureIn(await elmOf(withOptions('Signed')))).toHaveLength(2);

    const { contained, extension } = withOptions('Signed');
    const under = (parameter, line) =>
      cqlLibrary(newName(), [line], { extension, contained: [{ ...contained[0], parameter }] });
    const unsigned = under([{ name: 'signatureLevel', valueString: 'None' }], 'define X: 1 + 2');
    expect(signatureIn(await elmOf(unsigned)) ?? []).toEqual([]);
    const units = (valueBoolean) =>
      under([{ name: 'validateUnits', valueBoolean }], "define X: 1 'cups'");
    expect(await errorsOf(units(false))).toEqual([]);
    expect(await errorsOf(units(true))).toMatchObject([{ message: saying('UCUM') }]);
    const old = [{ name: 'compatibilityLevel', valueString: '1.4' }];
    expect(await errorsOf(under(old, 'define fluent function f(x Integer): x'))).toContainEqual(
      expect.objectContaining({ message: saying('compatibility level 1.4') }),
    );
  });

  test('an include compiles under its own options, and a change to them shows through two levels', async () => {
    const { contained, extension } = withOptions('Demoting');
    const shout = "define Shout: Upper({'a'})";
    const base = await create(newName(), [shout], { contained, extension });
    const middle = await create(newName(), [`include ${base.name} called B`, 'define M: B.Shout']);
    const top = (line) => cqlLibrary(newName(), [`include ${middle.name} called M`, line]);
    expect(await errorsOf(top('define T: M.M'))).toEqual([]);
    expect(await errorsOf(top(shout))).toMatchObject([{ message: saying('Upper') }]);

    await server.admin.put(`Library/${base.id}`, {
      ...base,
      contained: undefined,
      extension: undefined,
    });
    expect(await errorsOf({ ...top('define T: M.M'), contained, extension })).toMatchObject([
      { message: saying(`In ${base.name}.*Upper`) },
    ]);
  });

  test('libraries that include each other are an error', async () => {
    const [a, b] = [newName(), newName()];
    await create(b, [`include ${a}`]);
    expect(issuesIn(await compile(await create(a, [`include ${b}`])))[0].message).toContain(
      `${a} → ${b} → ${a}`,
    );
  });

  test('CQL in the second attachment is found, and ELM keeps its place', async () => {
    const draft = cqlLibrary(newName(), ['define X: 1']);
    draft.content.unshift(attachment('application/elm+json', '{}'));
    const { body } = await compile(await server.admin.create(draft));
    expect(body.content.map((it) => it.contentType)).toEqual([
      'application/elm+json',
      'text/cql',
      'application/elm+xml',
    ]);
    expect(textIn(body, 'application/elm+json')).toContain('"X"');
  });

  test('an include means exactly that name, in its latest released version', async () => {
    await create('CommonExtras', ['define X: 0'], { status: 'active', version: '9.0.0' });
    await create('common', ['define X: 0'], { status: 'active', version: '9.0.0' });
    const url = newUrl();
    for (const [version, status] of [
      ['1.0.10', 'active'],
      ['1.0.9', 'active'],
      ['2.0.0', 'draft'],
    ])
      await create('Common', ['define X: 1'], { url, version, status });
    expect(await dependenciesOf(await create(newName(), ['include Common']))).toEqual([
      `${url}|1.0.10`,
    ]);
    expect(
      await dependenciesOf(await create(newName(), [`include example.org.Common version '1.0.9'`])),
    ).toEqual([`${url}|1.0.9`]);
    for (const near of ['1.0', '1.0.x', '1.0.09']) {
      const [{ message }] = issuesIn(
        await compile(await create(newName(), [`include Common version '${near}'`])),
      );
      expect(message).toMatch(/has no version .* 1\.0\.10, 1\.0\.9/);
    }
  });

  test('of two libraries with one name and version, the one that is depended on is included', async () => {
    const name = newName();
    const [first, second] = [
      await create(name, ['define A: 1']),
      await create(name, ['define B: 1']),
    ];
    for (const [{ url }, definition] of [
      [first, 'A'],
      [second, 'B'],
    ]) {
      const relatedArtifact = [{ type: 'depends-on', resource: url }];
      expect(
        await dependenciesOf(
          await create(newName(), [`include ${name} called I`, `define X: I.${definition}`], {
            relatedArtifact,
          }),
        ),
      ).toEqual([`${url}|1.0.0`]);
    }
    expect((await compile(await create(newName(), [`include ${name}`]))).headers.warning).toContain(
      'holds other CQL',
    );
  });

  test.each(['4.0.1', '4.0.x'])(
    'a model version %s is an error that names the stored one too',
    async (version) => {
      const { name } = await server.admin.create(modelLibrary(newName('Model'), '4.0.0'));
      const [issue] = issuesIn(
        await compile(await create(newName(), [`using ${name} version '${version}'`])),
      );
      expect(issue).toMatchObject({
        rule: 'cql-model',
        at: '2:1',
        message: saying(`${version}.*4\\.0\\.0`),
      });
    },
  );

  test('a model brings the models that it requires, and a missing one is named', async () => {
    const [base, derived] = [newName('Base'), newName('Derived')];
    const xml = modelXml(derived, '1')
      .replace('<typeInfo', `<requiredModelInfo name="${base}" version="2"/><typeInfo`)
      .replace('System.Integer', `${base}.Visit`);
    await server.admin.create(library({ content: [attachment('application/xml', xml)] }));
    const main = await create(newName(), [
      `using ${derived} version '1'`,
      'define X: First([Visit]).weight.height',
    ]);
    expect(await errorsOf(main)).toMatchObject([
      { rule: 'cql-model', at: '2:1', message: saying(`${base}.*the model ${derived} needs`) },
    ]);
    await server.admin.create(modelLibrary(base, '2', 'height'));
    expect(await errorsOf(main)).toEqual([]);
  });

  test('an edit to an include or to a model shows in the next compilation', async () => {
    const model = await server.admin.create(modelLibrary(newName('Model'), '1'));
    const common = await create(newName(), ['define A: 1']);
    const main = await create(newName(), [
      `using ${model.name}`,
      `include ${common.name} called C`,
      'define X: C.A',
      'define Y: First([Visit]).weight',
    ]);
    expect(await errorsOf(main)).toEqual([]);
    await server.admin.put(`Library/${common.id}`, {
      ...common,
      content: cqlLibrary(common.name, ['define B: 1']).content,
    });
    expect(await errorsOf(main)).toMatchObject([{ at: '4:13' }]);
    await server.admin.put(`Library/${common.id}`, common);
    await server.admin.put(`Library/${model.id}`, {
      ...model,
      content: modelLibrary(model.name, '1', 'height').content,
    });
    expect(await errorsOf(main)).toMatchObject([{ message: saying('weight') }]);
  });

  test('a draft is not included, nor named, for a caller who may not see it', async () => {
    const secret = await create(newName(), ['define A: 1'], { version: '7.7.7' });
    const main = await create(newName(), [`include ${secret.name}`], { status: 'active' });
    expect((await compile(main)).status).toBe(200);
    const answer = await server.anonymous.get(`Library/${main.id}/$compile`);
    expect(issuesIn(answer)).toMatchObject([{ message: saying('No Library') }]);
    expect(answer.text).not.toContain('7.7.7');
  });

  test('a name that differs from the library line is a finding that names both', async () => {
    expect(await errorsOf({ ...cqlLibrary('Inside', []), name: 'Outside' })).toMatchObject([
      { rule: 'cql-name', message: saying(/Outside.*Inside/) },
    ]);
  });

  test('store=true saves on a draft, for an author, by POST', async () => {
    const draft = await create(newName(), ['define X: 1']);
    expect(
      (await (await server.user('reader')).operate(draft, 'compile', { store: true })).status,
    ).toBe(403);
    expect((await server.admin.get(`Library/${draft.id}/$compile`, { store: true })).status).toBe(
      400,
    );
    expect(
      (await compile(await create(newName(), [], { status: 'active' }), { store: true })).status,
    ).toBe(409);
    expect((await compile(draft, { store: true, cql: 'define X: +* 1' })).status).toBe(422);
    const revisionAfterStoring = async () =>
      (await compile(draft, { store: true })).body.meta.versionId;
    expect([await revisionAfterStoring(), await revisionAfterStoring()]).toEqual(['2', '2']);
    expect((await server.admin.get(`Library/${draft.id}`)).body.content).toHaveLength(3);
  });

  test('ELM of other CQL is an error, whether it quotes its source or not; layout and comments are no change', async () => {
    const name = newName();
    const lines = (test, set = 'a') => [
      `valueset V: 'http://example.org/${set}'`,
      `define X: ${test}`,
    ];
    const { body } = await server.admin.post('Library/$compile', cqlLibrary(name, lines('1 < 2')));
    const bare = JSON.stringify(JSON.parse(textIn(body, 'application/elm+json')), (key, value) =>
      key === 'annotation' ? undefined : value,
    );
    const elm = [...body.content.slice(1), attachment('application/elm+json', bare)];
    const staleIn = async (cql) =>
      (await errorsOf({ ...body, content: [...cqlLibrary(name, cql).content, ...elm] })).map(
        ({ rule, path }) => `${rule} ${path}`,
      );
    expect(await staleIn(['// A comment', ...lines('1 /* less */\n  <  2')])).toEqual([]);
    for (const changed of [
      lines('1 <= 2'),
      lines('2 < 1'),
      lines('1 < 2', 'b'),
      [...lines('1 < 2'), 'define Y: 1'],
    ])
      expect(await staleIn(changed)).toEqual(
        [1, 2, 3].map((index) => `elm-stale Library.content[${index}]`),
      );
  });

  test("another compiler's offsets and interval conversions are no change", async () => {
    const name = newName();
    const lines = (offset, high) => [
      `define T: @2024-01-01T10:00:00.000${offset}`,
      `define I: Interval[1, ${high})`,
    ];
    const { body } = await server.admin.post(
      'Library/$compile',
      cqlLibrary(name, lines('-05:00', 2)),
    );
    const elm = JSON.parse(textIn(body, 'application/elm+json'), (key, value) =>
      key === 'annotation' ? undefined : value,
    );
    const [time, interval] = elm.library.statements.def;
    time.expression.timezoneOffset.value = '-5.0';
    const property = (path) => ({ type: 'Property', path, source: interval.expression });
    interval.expression = {
      type: 'Interval',
      low: property('low'),
      lowClosedExpression: property('lowClosed'),
      high: property('high'),
      highClosedExpression: property('highClosed'),
    };
    const stored = attachment('application/elm+json', JSON.stringify(elm));
    const rulesFor = async (cql) =>
      (await errorsOf({ ...body, content: [...cqlLibrary(name, cql).content, stored] })).map(
        ({ rule }) => rule,
      );
    expect(await rulesFor(lines('-05:00', 2))).toEqual([]);
    expect(await rulesFor(lines('-05:30', 2))).toEqual(['elm-stale']);
    expect(await rulesFor(lines('-05:00', 3))).toEqual(['elm-stale']);
  });

  test('a Library with no CQL is refused by name', async () => {
    const answer = await compile(await server.admin.create(library()));
    expect([answer.status, issuesIn(answer)[0].rule]).toEqual([422, 'cql-missing']);
  });

  test('every sample is free of errors', async () => {
    const { artifacts } = await server.admin.data(
      '{ artifacts(first: 100, filter: {text: "clinical"}) { nodes { id findings { severity message } } } }',
    );
    expect(artifacts.nodes.length).toBeGreaterThan(10);
    expect(
      artifacts.nodes.flatMap(({ id, findings }) =>
        findings.filter((it) => it.severity === 'error').map((it) => `${id}: ${it.message}`),
      ),
    ).toEqual([]);
  });

  test("GraphQL compiles an editor's unsaved text, and saves only what compiles", async () => {
    const { id, name } = await create(newName(), ['define X: 1']);
    const fields =
      '{ succeeded diagnostics { line column endColumn } parameters { name type } stored { revision } }';
    const ask = async (operation, field, cql) =>
      (
        await server.admin.data(
          `${operation}($id: ID!, $cql: String) { it: ${field}(id: $id, cql: $cql) ${fields} }`,
          { id, cql: `library ${name}\n${cql}` },
        )
      ).it;
    expect(await ask('mutation', 'compileLibrary', 'define X: Nope')).toEqual({
      succeeded: false,
      diagnostics: [{ line: 2, column: 11, endColumn: 14 }],
      parameters: [],
      stored: null,
    });
    expect(await ask('query', 'compile', 'define Y: {1}')).toMatchObject({
      parameters: [{ name: 'Y', type: 'List<System.Integer>' }],
      stored: null,
    });
    expect(await ask('mutation', 'compileLibrary', 'define Y: 2')).toMatchObject({
      succeeded: true,
      stored: { revision: 2 },
    });
  });

  test('a .cql file becomes a draft named by its library line, and compiles against a model stored as JSON', async () => {
    const other = await server.admin
      .on('r5')
      .create(library({ content: [attachment('application/xml', modelXml('Clinic', '1'))] }));
    const json = await server.admin
      .on('r5')
      .get('Library/$model-info', { name: 'Clinic', format: 'json', url: other.url });
    const folder = folderWith({
      'model.json': json.text,
      'any-name.cql': `\uFEFF/* library Decoy */\r\nlibrary "FromFile" version '0.1'\r\nusing Clinic version '1'\r\ndefine X: First([Visit]).weight`,
      'nameless.cql': 'define X: 1',
    });
    const { json: report } = await server.command(
      'import',
      folder,
      '--base',
      'http://example.org/files',
      '--json',
    );
    expect(report).toMatchObject({
      created: 2,
      refused: [{ file: saying('nameless'), reason: saying('library line') }],
    });
    const { body } = await server.admin.get('Library/$compile', {
      canonical: 'http://example.org/files/Library/FromFile|0.1',
    });
    expect(body).toMatchObject({
      name: 'FromFile',
      status: 'draft',
      parameter: [{ name: 'X', type: 'integer' }],
    });
    expect(
      (await server.command('import', `${folder}/any-name.cql`, '--json')).json.refused[0].reason,
    ).toContain('--base');
  });
});

test('a compilation past its time is stopped with a finding that names the setting', () =>
  withServer({ flags: ['--max-compile-ms', '1'] }, async ({ admin }) => {
    const answer = await admin.post(
      'Library/$compile',
      cqlLibrary(
        'Slow',
        Array.from({ length: 2000 }, (_, n) => `define X${n}: ${n} + 1`),
      ),
    );
    expect([answer.status, issuesIn(answer)]).toMatchObject([
      422,
      [{ rule: 'cql-limit', message: saying('--max-compile-ms') }],
    ]);
  }));
