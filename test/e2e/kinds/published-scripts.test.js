import { readdirSync, readFileSync } from 'node:fs';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { inProject } from '../../support/command.js';
import { useServer } from '../../support/server.js';
import { describeWithShared, inShared } from '../../support/shared.js';
import { issuesIn } from './issues.js';
import { actionsIn } from './scripts.js';

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

// Each reason why an action of a published script does not pass here.
const CAPITALS_IN_AN_ID = 'Expected the status to be "400", but found "404".'; // The script takes capitals in an id for invalid. FHIR allows them.
const OTHER_ID_IN_THE_BODY = 'Expected the status to be "200", but found "400".'; // It puts one Patient to the id of another, which FHIR requires a server to refuse.
const CREATED_BUT_200 = 'Expected the status to be "200", but found "201".'; // It deletes a Patient, puts it back, and expects 200 where FHIR has 201.
const NEXT_PAGE_OF_NOTHING = /lacks the navigation links: .*next/; // It expects a next page after a search that is meant to find nothing.
const HEADER_OF_A_REFUSAL = /header Last-Modified not to be empty/; // R5 goes on after the refused update, and a refusal has no Last-Modified.

/** The messages of all that did not pass, less what was not run because of them. */
const faultsIn = (report) =>
  [report.setup, ...report.test, report.teardown]
    .flatMap(actionsIn)
    .filter(({ result, message }) => result !== 'pass' && !message.startsWith('Not run'))
    .map(({ message }) => message);
const matching = (reasons) =>
  reasons.map((reason) => (typeof reason === 'string' ? reason : expect.stringMatching(reason)));

/** A server that may test itself has to know its port before it starts. */
function useSelfTestingServer() {
  const flags = [];
  beforeAll(async () => {
    const probe = createServer().listen(0, '127.0.0.1');
    await once(probe, 'listening');
    const { port } = probe.address();
    await once(probe.close(), 'close');
    flags.push('--port', String(port), '--test-target', `http://127.0.0.1:${port}/fhir`);
  });
  return useServer({ flags });
}

describe("HL7's example scripts, run by a Canonry against itself", () => {
  const server = useSelfTestingServer();

  describe.each(['r4', 'r4b', 'r5'])('in %s', (fhir) => {
    const folder = inProject('node_modules', `hl7.fhir.${fhir}.examples`);
    const REASONS = {
      '': [],
      '-history': [OTHER_ID_IN_THE_BODY],
      '-multisystem': [],
      '-readtest': [CAPITALS_IN_AN_ID],
      '-search': [NEXT_PAGE_OF_NOTHING],
      '-update':
        fhir === 'r5' ? [OTHER_ID_IN_THE_BODY, HEADER_OF_A_REFUSAL] : [OTHER_ID_IN_THE_BODY],
    };

    async function run(script, variable = []) {
      const client = server.admin.on(fhir);
      for (const id of ['example', 'pat1'])
        await client.put(`Patient/${id}`, readJson(`${folder}/Patient-${id}.json`));
      const base = `${server.address}/fhir/${fhir}`;
      const { body } = await client.operate(script, 'run', {
        target: [base, base],
        targetToken: client.token,
        variable,
      });
      expect(issuesIn(await client.post('$validate', body))).toEqual([]);
      return body;
    }

    beforeAll(async () => {
      const files = readdirSync(folder).filter((name) => name.startsWith('TestScript-'));
      const { json } = await server.command(
        'import',
        '--fhir',
        fhir,
        '--json',
        ...files.map((name) => `${folder}/${name}`),
      );
      expect(json.created).toBe(Object.keys(REASONS).length);
    });

    test.each(Object.entries(REASONS))(
      'example%s fails only by its own faults',
      async (suffix, reasons) => {
        const report = await run({ resourceType: 'TestScript', id: `testscript-example${suffix}` });
        expect(faultsIn(report)).toEqual(matching(reasons));
        expect(report.result).toBe(reasons.length === 0 ? 'pass' : 'fail');
      },
    );

    test.each(['history', 'search', 'update'])(
      'example-%s passes once its fault is mended',
      async (name) => {
        const script = {
          ...readJson(`${folder}/TestScript-testscript-example-${name}.json`),
          id: `mended-${name}`,
          url: `http://example.org/mended/${name}`,
        };
        script.setup.action = script.setup.action.filter(
          (action) => !action.assert?.navigationLinks,
        );
        for (const { resource } of script.fixture) resource.reference = 'Patient/example';
        await server.admin.on(fhir).put(`TestScript/${script.id}`, script);
        const report = await run(script, [
          'PatientSearchFamilyName=Chalmers',
          'PatientSearchGivenName=Peter',
        ]);
        expect([report.result, faultsIn(report)]).toEqual(['pass', []]);
      },
    );
  });
});

describeWithShared("another engine's scripts, run from their files against a Canonry", () => {
  const server = useServer();
  const folder = inShared('corpus', 'testscripts');

  test.each([
    // This one comes first: it deletes a Patient that has never been there, and creates it for the next.
    ['update', [OTHER_ID_IN_THE_BODY]],
    ['read', [CAPITALS_IN_AN_ID]],
    ['general', [CREATED_BUT_200]],
    ['history', [OTHER_ID_IN_THE_BODY]],
    ['search', [NEXT_PAGE_OF_NOTHING]],
  ])('%s fails only by its own faults', async (name, reasons) => {
    const target = ['--target', `${server.address}/fhir/r4`, '--target-token', server.admin.token];
    const { code, json } = await server.command(
      'test',
      `${folder}/${name}_testscript.json`,
      ...target,
      '--json',
    );
    expect([code, faultsIn(json)]).toEqual([1, matching(reasons)]);
  });
});
