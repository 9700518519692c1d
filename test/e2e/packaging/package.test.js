import { existsSync } from 'node:fs';
import { AS_ARCHIVE, filesIn, postArchive } from '../../support/archives.js';
import { folderWith } from '../../support/command.js';
import { describeOnBothDatabases } from '../../support/databases.js';
import {
  canonicalOf,
  missingIn,
  needing,
  packageOf,
  packedCanonicals,
  packedIn,
  related,
  valueSet,
} from '../../support/graph.js';
import { contentOf, diagnosticsOf, library, newUrl } from '../../support/resources.js';
import { useServer } from '../../support/server.js';

describeOnBothDatabases('packaging', (database) => {
  const server = useServer({ database });
  const other = useServer({ database });
  const create = (resource) => server.admin.create(resource);
  const packed = (root, query) => packedCanonicals(server.admin, root, query);

  /** A Measure, its Library, a value set of another guide, and a profile and an extension. */
  async function createMeasure(...missing) {
    const definition = (type) => {
      const url = newUrl('StructureDefinition');
      return create({
        resourceType: 'StructureDefinition',
        url,
        name: 'Invented',
        status: 'draft',
        kind: 'complex-type',
        abstract: true,
        type,
        differential: { element: [{ id: type, path: type }] },
      });
    };
    const codes = await create(valueSet({ url: newUrl('ValueSet').replace('/test/', '/other/') }));
    const [profile, extension] = [await definition('Quantity'), await definition('Extension')];
    const logic = await create(needing([codes.url, profile.url, extension.url, ...missing]));
    const measure = await create({
      resourceType: 'Measure',
      url: newUrl('Measure'),
      version: '1.02',
      status: 'draft',
      library: [logic.url],
    });
    return { measure, logic, codes, profile, extension };
  }

  test('a dependency named only by a contained Library is in the closure', async () => {
    const codes = await create(valueSet());
    const contained = [needing([codes.url], { id: 'inner' })];
    const root = await create({
      resourceType: 'Measure',
      url: newUrl('Measure'),
      status: 'draft',
      contained,
      library: ['#inner'],
    });
    expect(await packed(root)).toEqual([root, codes].map(canonicalOf));
  });

  test('a dependency reached by two paths or a cycle is there once, after the root', async () => {
    const url = newUrl();
    const shared = await create(needing([url]));
    const [left, right] = [
      await create(needing([shared.url])),
      await create(needing([canonicalOf(shared)])),
    ];
    const root = await create(needing([left.url, right.url], { url }));
    expect(await packed(root)).toEqual([root, left, right, shared].map(canonicalOf));
  });

  test('a ValueSet with 5,000 codes is packaged whole', async () => {
    const concept = Array.from({ length: 5000 }, (_, index) => ({ code: `c${index}` }));
    const codes = await create(
      valueSet({ compose: { include: [{ system: 'urn:example:codes', concept }] } }),
    );
    const root = await create(needing([codes.url]));
    expect(packedIn((await packageOf(server.admin, root)).body)).toEqual([root, codes]);
    const files = await filesIn((await packageOf(server.admin, root, {}, AS_ARCHIVE)).bytes);
    expect(files[`package/ValueSet-${codes.id}.json`].compose.include[0].concept).toEqual(concept);
  });

  test('a draft dependency of a draft is in the package, as it stands now', async () => {
    const draft = await create(library());
    const root = await create(needing([draft.url]));
    expect(packedIn((await packageOf(server.admin, root)).body)).toEqual([root, draft]);
    const { body: edited } = await server.admin.put(`Library/${draft.id}`, {
      ...draft,
      title: 'Edited',
    });
    expect(packedIn((await packageOf(server.admin, root)).body)).toEqual([root, edited]);
    await server.admin.delete(`Library/${draft.id}`);
    expect(missingIn((await packageOf(server.admin, root)).body)).toEqual([draft.url]);
  });

  test('include, exclude and packageOnly choose among the whole closure', async () => {
    const { measure, logic, codes, profile, extension } = await createMeasure();
    for (const [query, expected] of [
      [{ include: 'terminology' }, [codes]],
      ['include=artifact&include=Library', [measure, logic]],
      [{ include: 'profiles' }, [profile]],
      [{ include: 'conformance', exclude: 'profiles' }, [extension]],
      [{ exclude: 'knowledge', excludeUri: profile.url }, [codes, extension]],
      [{ includeUri: canonicalOf(logic) }, [logic]],
      [{ packageOnly: true }, [measure, logic, profile, extension]],
    ])
      expect(await packed(measure, query)).toEqual(expected.map(canonicalOf));
  });

  test('pages are collections that add up to the whole, and count=0 gives its size', async () => {
    const { measure } = await createMeasure();
    const bundles = [];
    for (const query of [{}, { count: 0 }, { count: 3 }, { offset: 3, count: 3 }, { offset: 9 }])
      bundles.push((await packageOf(server.admin, measure, query)).body);
    const [whole, size, ...pages] = bundles;
    expect(bundles.map(({ type }) => type)).toEqual([
      'transaction',
      'searchset',
      'collection',
      'collection',
      'collection',
    ]);
    expect([size.total, size.entry]).toEqual([5, undefined]);
    expect(pages.flatMap(packedIn)).toEqual(packedIn(whole));
  });

  test('what is missing is listed in every form, and refuses a strict request', async () => {
    const absent = newUrl();
    const { measure } = await createMeasure(absent);
    const { body } = await packageOf(server.admin, measure);
    expect(missingIn(body)).toEqual([absent]);
    const { issue } = (await server.admin.post('$validate', body)).body;
    expect(issue.filter(({ severity }) => severity === 'error')).toEqual([]);
    const files = await filesIn((await packageOf(server.admin, measure, {}, AS_ARCHIVE)).bytes);
    expect(files['package/package.json'].missingDependencies).toEqual([absent]);
    const strict = await packageOf(server.admin, measure, { errorBehavior: 'strict' });
    expect([strict.status, diagnosticsOf(strict)]).toEqual([422, expect.stringContaining(absent)]);

    const out = `${folderWith()}/out.tgz`;
    expect((await server.command('export', measure.url, '--out', out, '--strict')).code).toBe(1);
    expect(existsSync(out)).toBe(false);
    const loose = await server.command('export', measure.url, '--out', out);
    expect([loose.code, loose.stdout]).toEqual([
      0,
      expect.stringContaining(`${absent} is missing`),
    ]);
  });

  test('a profile that is only claimed is reported, and does not refuse a strict request', async () => {
    const profile = newUrl('StructureDefinition');
    const { body } = await packageOf(
      server.admin,
      await create(library({ meta: { profile: [profile] } })),
      { errorBehavior: 'strict' },
    );
    expect(missingIn(body)).toEqual([profile]);
  });

  test.each([
    ['package', { capability: 'edible' }, 'capability'],
    [
      'package',
      { terminologyEndpoint: 'Endpoint/1' },
      '"terminologyEndpoint" here. Canonry calls no',
    ],
    ['package', { include: 'everything' }, 'everything'],
    ['package', { count: -1 }, 'count'],
    ['package', { count: 1, _format: 'tgz' }, 'count'],
    ['data-requirements', { expression: 'Numerator' }, 'expression'],
  ])('$%s refuses by name what it does not support: %j', async (operation, query, name) => {
    const answer = await server.admin.get(
      `Library/${(await create(library())).id}/$${operation}`,
      query,
    );
    expect([answer.status, diagnosticsOf(answer)]).toEqual([400, expect.stringContaining(name)]);
  });

  test('data requirements are those of the whole closure, each once', async () => {
    const [codes, absent] = [await create(valueSet()), newUrl()];
    const patient = { type: 'Patient' };
    const encounter = { type: 'Encounter', codeFilter: [{ path: 'type', valueSet: codes.url }] };
    const parameter = (name, use) => ({ name, use, type: 'boolean' });
    const inner = await create(
      needing([absent, 'http://loinc.org'], {
        dataRequirement: [patient, encounter],
        parameter: [parameter('Setting', 'in'), parameter('Helper', 'out')],
      }),
    );
    const logic = await create(
      needing([inner.url], { dataRequirement: [patient], parameter: [parameter('Result', 'out')] }),
    );
    const root = await create({
      resourceType: 'Measure',
      url: newUrl('Measure'),
      status: 'draft',
      library: [logic.url],
    });
    const { body } = await server.admin.get('Measure/$data-requirements', { url: root.url });
    expect(body).toMatchObject({
      type: { coding: [{ code: 'module-definition' }] },
      dataRequirement: [patient, encounter],
      parameter: [parameter('Result', 'out'), parameter('Setting', 'in')],
      relatedArtifact: related(
        'depends-on',
        ...[logic, inner, codes].map(canonicalOf),
        absent,
        'http://loinc.org',
      ),
    });
    expect(body.contained[0].issue[0].details.text).toContain(`${absent} is missing`);
  });

  test('the same content gives the same .tgz on another server, whatever the order of its keys', async () => {
    const { measure, ...parts } = await createMeasure();
    const reversed = (resource) => Object.fromEntries(Object.entries(resource).reverse());
    for (const resource of [...Object.values(parts).reverse(), measure])
      await other.admin.put(`${resource.resourceType}/${resource.id}`, reversed(resource));
    const { bytes, headers } = await packageOf(server.admin, measure, {}, AS_ARCHIVE);
    expect(headers['content-type']).toBe('application/tar+gzip');
    expect((await packageOf(other.admin, measure, {}, AS_ARCHIVE)).bytes.equals(bytes)).toBe(true);
    const files = await filesIn(bytes);
    expect(files['package/package.json']).toMatchObject({
      version: '1.2.0',
      fhirVersions: ['4.0.1'],
    });
    expect(
      files['package/.index.json'].files.map(({ filename }) => files[`package/${filename}`].url),
    ).toEqual([measure, ...Object.values(parts)].map(({ url }) => url));
    expect(await postArchive(other.admin, bytes)).toMatchObject({ created: 0, refused: [] });
  });

  test('$publish stores a packaged Bundle under its ids, once, and not its outcome', async () => {
    const { measure } = await createMeasure(newUrl());
    const { body: bundle } = await packageOf(server.admin, measure);
    const statuses = async (body) =>
      (await other.admin.post('$publish', body)).body.entry.map(({ response }) => response.status);
    expect(await statuses(bundle)).toEqual([...Array(5).fill('201 Created'), '200 OK']);
    expect(
      await statuses({
        resourceType: 'Parameters',
        parameter: [{ name: 'bundle', resource: bundle }],
      }),
    ).toEqual(Array(6).fill('200 OK'));
    expect(packedIn((await packageOf(other.admin, measure)).body).map(contentOf)).toEqual(
      packedIn(bundle).map(contentOf),
    );
    expect((await other.admin.get('OperationOutcome')).body.total).toBe(0);
  });

  test('a packaged Bundle is also a plain transaction, which creates nothing twice', async () => {
    const { body: bundle } = await packageOf(server.admin, (await createMeasure()).measure);
    const statuses = async () =>
      (await other.admin.post('', bundle)).body.entry.map(({ response }) => response.status);
    expect([await statuses(), await statuses()]).toEqual([
      Array(5).fill('201 Created'),
      Array(5).fill('200 OK'),
    ]);
  });

  test('$publish stores nothing if one entry is refused, and names that entry', async () => {
    const [good, released] = [library(), await other.admin.create(library({ status: 'active' }))];
    for (const [client, entry, status] of [
      [other.admin, { resource: { ...released, title: 'Changed' } }, 409],
      [other.admin, { resource: { ...good, title: 'Rival' } }, 409],
      [other.admin, { resource: library({ unknown: 1 }) }, 422],
      [other.admin, { request: { method: 'DELETE', url: 'Library/a' } }, 400],
      [await other.user('author'), { resource: library({ status: 'active' }) }, 403],
    ]) {
      const answer = await client.post('$publish', {
        resourceType: 'Bundle',
        type: 'transaction',
        entry: [{ resource: good }, entry],
      });
      expect([answer.status, diagnosticsOf(answer)]).toEqual([
        status,
        expect.stringContaining('Bundle.entry[1]'),
      ]);
      expect((await other.admin.resolve(good.url)).status).toBe(404);
    }
  });
});
