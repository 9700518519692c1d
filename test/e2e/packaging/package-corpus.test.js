import { readdirSync, readFileSync } from 'node:fs';
import { folderWith } from '../../support/command.js';
import { describeOnSqliteUnlessFull } from '../../support/databases.js';
import { canonicalOf, missingIn, packedIn } from '../../support/graph.js';
import { contentOf, resourcesIn } from '../../support/resources.js';
import { useServer, withServer } from '../../support/server.js';
import { describeWithShared, inShared } from '../../support/shared.js';

const COMMON = 'http://fhir.org/guides/cqf/common';
const MODEL_INFO = `${COMMON}/Library/FHIR-ModelInfo|4.0.1`;
const GUIDES = ['ecqm-2021', 'opioid-cds'].map((name) => inShared('corpus', name));
const POINTING_KEYS = ['library', 'valueSet', 'definitionCanonical', 'valueCanonical', 'profile'];

const readGuide = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => /\.(json|xml)$/.test(name))
    .map((name) => [name, readFileSync(`${folder}/${name}`, 'utf8').replace(/^\uFEFF/, '')])
    .map(([name, text]) => (name.endsWith('.json') ? JSON.parse(text) : identityInXml(text)));

function identityInXml(text) {
  const value = (name) => new RegExp(`<${name} value="([^"]*)"`).exec(text)?.[1];
  return { url: value('url'), version: value('version') };
}

/** By the names of the JSON's keys, knowing nothing of FHIR's definitions or of the server's code. */
function targetsIn(value, key) {
  if (typeof value === 'string') return POINTING_KEYS.includes(key) ? [value] : [];
  if (Array.isArray(value)) return value.flatMap((item) => targetsIn(item, key));
  if (key === 'relatedArtifact')
    return ['depends-on', 'composed-of'].includes(value.type) ? [value.resource] : [];
  const system = (key === 'include' || key === 'exclude') && value.system ? [value.system] : [];
  return [
    ...system,
    ...Object.entries(value ?? {}).flatMap(([name, member]) => targetsIn(member, name)),
  ];
}

function plainWalk(root, all) {
  const [found, absent] = [new Map([[canonicalOf(root), root]]), new Set()];
  for (const resource of found.values()) {
    for (const target of targetsIn(resource)) {
      const held = all.find((it) => it.url === target || canonicalOf(it) === target);
      if (held) found.set(canonicalOf(held), found.get(canonicalOf(held)) ?? held);
      else if (/\/(Library|ValueSet)\//i.test(target) && !target.includes('hl7.org'))
        absent.add(target);
    }
  }
  return { closure: [...found.keys()].sort(), absent: [...absent].sort() };
}

describeWithShared('real content', () => {
  describeOnSqliteUnlessFull('packaged', (database) => {
    const server = useServer({ database, flags: GUIDES.flatMap((folder) => ['--import', folder]) });

    async function expectWholeClosures(all, isModelHeld) {
      const roots = all.filter(({ resourceType }) =>
        ['Measure', 'PlanDefinition'].includes(resourceType),
      );
      expect(roots).toHaveLength(15 + 13);
      for (const root of roots) {
        const { body } = await server.admin.get(
          `${root.resourceType}/$package`,
          {
            canonical: canonicalOf(root),
          },
          { 'accept-encoding': 'identity' },
        );
        const [packed, missing] = [packedIn(body).map(canonicalOf), missingIn(body)];
        const { closure, absent } = plainWalk(root, all);
        expect(packed[0]).toBe(canonicalOf(root));
        expect(packed.toSorted()).toEqual(closure);
        expect(missing.filter((url) => /\/(Library|ValueSet)\//i.test(url)).sort()).toEqual(
          absent.filter((url) => url !== MODEL_INFO),
        );
        expect([missing.includes(MODEL_INFO), packed.includes(MODEL_INFO)]).toEqual([
          false,
          isModelHeld,
        ]);
      }
    }

    test('each Measure and PlanDefinition has its whole closure, with the built-in ModelInfo until the one that it lists is imported', async () => {
      const all = GUIDES.flatMap(readGuide);
      await expectWholeClosures(all, false);
      await server.command(
        'import',
        inShared('corpus/modelinfo/fhir-modelinfo-4.0.1.xml'),
        '--base',
        COMMON,
      );
      await expectWholeClosures(
        [...all, { url: MODEL_INFO.split('|')[0], version: '4.0.1' }],
        true,
      );
    });

    test.each(['json', 'tgz'])(
      'a Measure exported as .%s gives equal resources in an empty server',
      async (ending) => {
        const url = 'http://ecqi.healthit.gov/ecqms/Measure/HybridHWRFHIR';
        const [out, again] = ['out', 'again'].map((name) => `${folderWith()}/${name}.${ending}`);
        const contents = async ({ admin }) =>
          packedIn((await admin.get('Measure/$package', { url })).body).map((it) => [
            it.id,
            contentOf(it),
          ]);
        const expected = await contents(server);
        expect((await server.command('export', url, '--out', out, '--json')).json.resources).toBe(
          expected.length,
        );
        await withServer({ database }, async (empty) => {
          expect((await empty.command('import', out, '--json')).json).toMatchObject({
            created: expected.length,
            refused: [],
          });
          expect(await contents(empty)).toEqual(expected);
          if (ending !== 'tgz') return;
          await empty.command('export', url, '--out', again);
          expect(readFileSync(again).equals(readFileSync(out))).toBe(true);
        });
      },
    );

    test('the test packages import, with two versions of one url side by side', async () => {
      const { json } = await server.command('import', inShared('corpus/packages'), '--json');
      expect(json.created).toBe(19);
      // Both hold one profile in STU3's form, which no release that is served can read.
      const formats = ['new', 'old'].map((age) =>
        expect.stringContaining(`test.format.${age}.tgz`),
      );
      expect(json.refused.map(({ file }) => file)).toEqual(formats);
      expect(json.warnings).toEqual(
        formats.map((file) => ({ file, reason: expect.stringContaining('"4.1"') })),
      );
      const { body } = await server.admin.get('$versions', {
        url: 'http://hl7.org/fhir/test/ValueSet/verA-vs-test',
      });
      expect(resourcesIn(body).map(({ version }) => version)).toEqual(['2.0.0', '1.0.0']);
      expect(
        (await server.admin.get('/packages')).body.flatMap(({ versions }) => versions),
      ).toHaveLength(10);
    });
  });
});
