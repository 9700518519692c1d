import { canonicalOf, missingIn, packageOf, packedIn } from '../../support/graph.js';
import { Team } from '../../support/releasing.js';
import { resourcesIn } from '../../support/resources.js';
import { useServer } from '../../support/server.js';
import { describeWithShared, inShared } from '../../support/shared.js';
import { cqlLibrary, textIn } from '../kinds/cql.js';

const BASE = 'https://madie.cms.gov';

describeWithShared('a real guide of quality measures', () => {
  const server = useServer({ flags: ['--external', 'http://hl7.org/fhir/us/'] });
  let team, measures, before;

  const stateOf = async (measure) => ({
    package: (await packageOf(server.admin, measure)).text,
    lock: (await server.admin.operate(measure, 'lock')).text,
  });
  const elmOf = (library) => JSON.parse(textIn(library, 'application/elm+json')).library;

  /** Drafts the latest release, changes its CQL, and releases that. */
  async function revise(name, version, change) {
    const { body: released } = await server.admin.resolve(`${BASE}/Library/${name}`);
    const [draft] = await team.draft(released, `${version}-draft`);
    const cql = textIn(draft, 'text/cql');
    expect(cql).toBe(textIn(released, 'text/cql').replace(released.version, version));
    expect(elmOf(draft).identifier).toMatchObject({ id: name, version });
    // The Measures' Libraries were published with none, which a release here does not allow.
    await team.edit(draft, { publisher: draft.publisher ?? 'Tests' });
    const stored = await team.author.operate(draft, 'compile', { cql: change(cql), store: true });
    expect(stored.status).toBe(200);
    return team.release(draft);
  }

  beforeAll(async () => {
    const input = inShared('guides', 'ecqm-2024', 'input');
    for (const args of [
      [inShared('corpus', 'modelinfo'), '--as-released'],
      [`${input}/resources`, `${input}/vocabulary`],
    ])
      expect((await server.command('import', ...args, '--json')).json.refused).toEqual([]);
    team = await Team.of(server);
    measures = resourcesIn((await server.admin.get('Measure', { status: 'draft' })).body);
  });

  test('its four draft Measures are approved and released as they are', async () => {
    expect(measures).toHaveLength(4);
    for (const measure of measures) {
      const { externals, warnings } = await team.statusOf(measure);
      expect(externals).toContain(
        'http://hl7.org/fhir/us/qicore/StructureDefinition/qicore-patient',
      );
      expect(warnings.join('\n')).toMatch(
        /ecqi.healthit.gov\/ecqms\/Library\/Hospice\|6.12.000 .* https:\/\/madie.cms.gov\/Library\/Hospice\|6.12.000/,
      );
      expect((await team.release(measure)).status).toBe('active');
      const { body } = await packageOf(server.admin, measure, { errorBehavior: 'strict' });
      expect(missingIn(body)).toEqual([]);
      expect(packedIn(body).map(canonicalOf)).toEqual(
        expect.arrayContaining([
          `${BASE}/Library/Hospice|6.12.000`,
          'http://hl7.org/fhir/us/qicore/Library/QICore-ModelInfo|4.1.1',
        ]),
      );
    }
    before = await Promise.all(measures.map(stateOf));
  });

  test("Hospice and a Measure's Library are released again, and the Measures have not moved", async () => {
    await revise('Hospice', '6.13.000', (cql) => `${cql}\ndefine "Invented": 1\n`);
    const logic = await revise('CervicalCancerScreeningFHIR', '0.0.002', (cql) =>
      cql.replace("Hospice version '6.12.000'", "Hospice version '6.13.000'"),
    );
    const packed = packedIn((await packageOf(server.admin, logic)).body).map(canonicalOf);
    expect(packed.filter((canonical) => canonical.includes('/Hospice|'))).toEqual([
      `${BASE}/Library/Hospice|6.13.000`,
    ]);

    const { body } = await server.admin.post(
      'Library/$compile',
      cqlLibrary('User', [
        "include Hospice version '6.13.000'",
        "include CervicalCancerScreeningFHIR version '0.0.002' called Screening",
        'define X: Hospice."Invented"',
      ]),
    );
    expect(body.relatedArtifact.map(({ resource }) => resource)).toEqual([
      `${BASE}/Library/Hospice|6.13.000`,
      canonicalOf(logic),
    ]);
    expect(await Promise.all(measures.map(stateOf))).toEqual(before);
    expect((await server.maintain('verify')).code).toBe(0);
  }, 400_000);
});
