import { randomUUID } from 'node:crypto';
import { describeOnBothDatabases } from '../../support/databases.js';
import {
  canonicalOf,
  collection,
  createVersions,
  HL7,
  needing,
  packageOf,
  packedCanonicals,
  related,
  valueSet,
} from '../../support/graph.js';
import { diagnosticsOf, library, newUrl } from '../../support/resources.js';
import { useServer } from '../../support/server.js';

const withParameters = (name, valueCanonical) => ({
  contained: [{ resourceType: 'Parameters', id: 'pins', parameter: [{ name, valueCanonical }] }],
  extension: [{ url: `${HL7}/cqf-expansionParameters`, valueReference: { reference: '#pins' } }],
});

describeOnBothDatabases('manifests', (database) => {
  const server = useServer({ database });
  const create = (resource) => server.admin.create(resource);
  const versionOf = async (...asked) => (await server.admin.resolve(...asked)).body.version;

  test('a lookup gives the pinned version even after a newer one is released', async () => {
    const [old] = await createVersions(server.admin, '1.0.0');
    const manifest = (await create(collection([canonicalOf(old)]))).url;
    const middle = await create(needing([old.url]));
    const root = await create(needing([middle.url]));
    await create(library({ url: old.url, version: '2.0.0', status: 'active' }));

    expect([await versionOf(old.url), await versionOf(old.url, { manifest })]).toEqual([
      '2.0.0',
      '1.0.0',
    ]);
    expect(await versionOf(`${old.url}|2.0.0`, { manifest })).toBe('2.0.0');
    expect(await packedCanonicals(server.admin, root, { manifest })).toEqual(
      [root, middle, old].map(canonicalOf),
    );
    const byUrl = await server.admin.get('Library/$package', { url: old.url, manifest });
    expect(byUrl.body.entry[0].resource.version).toBe('1.0.0');
    const requirements = await server.admin.operate(root, 'data-requirements', { manifest });
    expect(requirements.body.relatedArtifact).toEqual(
      related('depends-on', canonicalOf(middle), canonicalOf(old)),
    );
    expect(
      await server.admin.data(`{
        direct: resolve(canonical: "${old.url}", manifest: "${manifest}") { version }
        nested: resolve(canonical: "${root.url}", manifest: "${manifest}") { dependencies { artifact { dependencies { artifact { version } } } } }
      }`),
    ).toEqual({
      direct: { version: '1.0.0' },
      nested: {
        dependencies: [{ artifact: { dependencies: [{ artifact: { version: '1.0.0' } }] } }],
      },
    });
  });

  test.each([
    ['artifactVersion', 'default-canonical-version', '1', '2'],
    ['checkArtifactVersion', 'check-canonical-version', '1', 422],
    ['forceArtifactVersion', 'force-canonical-version', '1', '1'],
  ])(
    '%s, or %s in a manifest, makes a bare url %s and another version %s',
    async (name, inManifest, ...expected) => {
      const [one, two] = await createVersions(server.admin, '1', '2', '3');
      const manifest = await create(
        collection([newUrl()], withParameters(inManifest, canonicalOf(one))),
      );
      for (const query of [{ [name]: canonicalOf(one) }, { manifest: manifest.url }]) {
        for (const [index, target] of [one.url, canonicalOf(two)].entries()) {
          const resolved = await server.admin.resolve(target, query);
          const packaged = await packageOf(server.admin, await create(needing([target])), query);
          expect(resolved.body.version ?? resolved.status).toBe(expected[index]);
          expect(packaged.body.entry?.[1].resource.version ?? packaged.status).toBe(
            expected[index],
          );
        }
      }
    },
  );

  test("a request's pin goes before a manifest's parameters, and those before its list", async () => {
    const [one, two, three] = await createVersions(server.admin, '1', '2', '3', '4');
    const manifest = (
      await create(
        collection([canonicalOf(three)], withParameters('canonicalVersion', canonicalOf(two))),
      )
    ).url;
    expect(await versionOf(one.url, { manifest })).toBe('2');
    expect(await versionOf(one.url, { manifest, artifactVersion: canonicalOf(one) })).toBe('1');
  });

  test('no other version stands in for a pinned one that is not held', async () => {
    const [held] = await createVersions(server.admin, '2');
    const manifest = (await create(collection([`${held.url}|1`]))).url;
    expect((await server.admin.resolve(held.url, { manifest })).status).toBe(404);
    const { body } = await packageOf(server.admin, await create(needing([held.url])), { manifest });
    expect(body.entry[1].resource.issue[0].details.text).toContain(`${held.url}|1 is missing`);
  });

  test('a release pins the bare urls of its whole closure, also inside another package', async () => {
    const [leaf] = await createVersions(server.admin, '1');
    const url = newUrl();
    const middle = await create(needing([leaf.url, url], { status: 'active' }));
    const release = await create(
      needing([middle, leaf].map(canonicalOf), { url, status: 'active' }),
    );
    const before = await packageOf(server.admin, release);
    for (const newer of [leaf, middle, release])
      await create(library({ url: newer.url, version: '9', status: 'active' }));

    expect((await packageOf(server.admin, release)).text).toBe(before.text);
    const user = await create(needing([canonicalOf(release)]));
    expect(await packedCanonicals(server.admin, user)).toEqual(
      [user, release, middle, leaf].map(canonicalOf),
    );
  });

  test('a code system that is imported after a traced release does not join its package', async () => {
    const [listed, later] = [`urn:example:${randomUUID()}`, `urn:example:${randomUUID()}`];
    const system = (url) =>
      create({
        resourceType: 'CodeSystem',
        url,
        version: '1',
        status: 'active',
        content: 'not-present',
      });
    const codes = await create(
      valueSet({ compose: { include: [{ system: listed }, { system: later }] } }),
    );
    const parts = [codes, await system(listed)].map(canonicalOf);
    const source = {
      url: 'http://hl7.org/fhir/uv/crmi/StructureDefinition/crmi-referenceSource',
      extension: [
        { url: 'artifact', valueCanonical: codes.url },
        { url: 'path', valueString: 'compose.include.system' },
      ],
    };
    const relatedArtifact = related('depends-on', ...parts).map((entry) => ({
      ...entry,
      _resource: { extension: [source] },
    }));
    const release = await create(library({ status: 'active', relatedArtifact }));
    await system(later);
    expect(await packedCanonicals(server.admin, release)).toEqual([canonicalOf(release), ...parts]);
    expect(await packedCanonicals(server.admin, codes)).toContain(`${later}|1`);
  });

  test('a manifest or a pin that cannot be used is refused, never ignored', async () => {
    const { url } = await create(library());
    const outside = {
      extension: [
        { url: `${HL7}/cqf-expansionParameters`, valueReference: { reference: 'Parameters/p' } },
      ],
    };
    for (const [query, status, cause] of [
      [{ manifest: newUrl() }, 404, /manifest cannot be found/],
      [{ manifest: url }, 400, /is no manifest/],
      [{ manifest: (await create(collection([url], outside))).url }, 422, /Parameters\/p/],
      [{ artifactVersion: url }, 400, /artifactVersion takes URL\|VERSION/],
      [{ artifactVersion: `${url}|1`, canonicalVersion: `${url}|2` }, 400, /both the version/],
    ]) {
      const answer = await server.admin.resolve(url, query);
      expect([answer.status, diagnosticsOf(answer)]).toEqual([
        status,
        expect.stringMatching(cause),
      ]);
    }
  });
});
