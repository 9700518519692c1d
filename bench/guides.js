// Pushing, showing and releasing a change set, through the real commands.
import { chmodSync, cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ECQM, ECQM_FLAGS, expectEqual, startWithCommands } from './commands.js';
import { atMost, CORPUS, median, peakMbOf, temporaryFolder } from './support.js';

const ROUNDS = 3;
const [SMALL, LARGE] = [375, 1500];

/** As in real guides: for each Measure a Library on shared logic, and three vendored value sets. */
function inventedGuide(name, members) {
  const [folder, base] = [temporaryFolder(), `http://example.org/${name}`];
  function write(path, content) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(
      join(folder, path),
      typeof content === 'string' ? content : JSON.stringify(content),
    );
  }
  const header = (library) =>
    `library ${library} version '1.0.0'\nusing FHIR version '4.0.1'\ninclude FHIRHelpers version '4.0.1'\n`;
  write('ig.ini', '[IG]\nig = input/guide.json\n');
  write('input/guide.json', {
    resourceType: 'ImplementationGuide',
    ...{ id: name, url: `${base}/ImplementationGuide/${name}`, version: '1.0.0', name: 'Invented' },
    ...{
      status: 'draft',
      publisher: 'Benchmark',
      packageId: `example.${name}`,
      fhirVersion: ['4.0.1'],
    },
  });
  // With the ImplementationGuide, these make up the first five members.
  const shared = ['Ages', 'Dates', 'States', 'Visits'].map((it) => `${name}${it}`);
  for (const library of shared)
    write(
      `input/cql/${library}.cql`,
      `${header(library)}context Patient\ndefine Adult: AgeInYears() >= 18\n`,
    );

  for (let at = 1; at < members / 5; at++) {
    const valueSets = [1, 2, 3].map(
      (part) => `http://terms.example.org/${name}/ValueSet/2.999.${at}.${part}`,
    );
    for (const [part, url] of valueSets.entries()) {
      const concept = Array.from({ length: 50 }, (_, code) => ({
        code: `${at}${part}${code}`,
        display: `Invented ${code}`,
      }));
      const compose = { include: [{ system: 'http://snomed.info/sct', concept }] };
      write(`input/vocabulary/${at}.${part}.json`, {
        resourceType: 'ValueSet',
        url,
        version: '20260101',
        status: 'active',
        compose,
      });
    }
    const library = `${name}Logic${at}`;
    write(
      `input/cql/${library}.cql`,
      [
        header(library),
        ...shared.map((it) => `include ${it} version '1.0.0'`),
        ...valueSets.map((url, part) => `valueset "Codes ${part}": '${url}'`),
        'context Patient',
        ...valueSets.map(
          (_, part) =>
            `define "Has ${part}": ${shared[part]}.Adult and exists [Condition: "Codes ${part}"]`,
        ),
      ].join('\n'),
    );
    write(`input/resources/Measure${at}.json`, {
      ...{ resourceType: 'Measure', name: `Measure${at}`, description: 'Invented.' },
      library: [`${base}/Library/${library}`],
    });
  }
  return folder;
}

/** On a server of its own, after a small guide has warmed it up. */
async function timesFor(members) {
  const server = await startWithCommands();
  let times;
  for (const [name, size] of [
    ['Warm', 50],
    ['Timed', members],
  ]) {
    const push = await server.run('push', inventedGuide(name, size));
    const status = await server.run('status', push.changeSet);
    const release = await server.run('release', push.changeSet);
    expectEqual('The number of members', status.members.length, size);
    expectEqual('The state', release.state, 'released');
    times = { pushed: push.seconds, shown: status.seconds, released: release.seconds };
  }
  const peak = peakMbOf(server.pid);
  await server.stop();
  return { ...times, peak };
}

async function growth() {
  const [small, large] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    small.push(await timesFor(SMALL));
    large.push(await timesFor(LARGE));
  }
  return ['pushed', 'shown', 'released'].map((step) => {
    const [few, many] = [small, large].map((runs) => median(runs.map((times) => times[step])));
    const peak = median(large.map((times) => times.peak)).toFixed(0);
    return atMost(
      `A change set of ${LARGE} members ${step}, over one of ${SMALL}`,
      many / few,
      LARGE / SMALL,
      `${many.toFixed(1)} s and ${few.toFixed(1)} s; the server peaks at ${peak} MB`,
    );
  });
}

async function secondPush() {
  const edited = temporaryFolder();
  cpSync(ECQM, edited, { recursive: true });
  const hospice = join(edited, 'input', 'cql', 'Hospice.cql');
  chmodSync(hospice, 0o644);
  writeFileSync(
    hospice,
    readFileSync(hospice, 'utf8').replace('ends during day of', 'starts during day of'),
  );

  const runs = { open: [], released: [] };
  for (let round = 0; round < ROUNDS; round++) {
    for (const state of Object.keys(runs)) {
      const server = await startWithCommands();
      await server.run('import', '--as-released', join(CORPUS, 'modelinfo'));
      const first = await server.run('push', ECQM, ...ECQM_FLAGS);
      if (state === 'released') {
        await server.waiveFlawsOfEcqm(first.changeSet);
        await server.run('release', first.changeSet);
      }
      const second = await server.run(
        'push',
        edited,
        ...ECQM_FLAGS,
        ...(state === 'released' ? ['--version', '2024.1.0'] : []),
      );
      expectEqual('The number of members', second.members.length, state === 'released' ? 10 : 122);
      if (second.created + second.updated === 0) throw new Error('The edit was not stored');
      runs[state].push([first.seconds, second.seconds]);
      await server.stop();
    }
  }
  return Object.entries(runs).map(([state, pairs]) => {
    const [first, second] = [0, 1].map((at) => median(pairs.map((pair) => pair[at])));
    const ratio = second / first;
    const measure = `ecqm-2024 pushed after a one-line edit, over its first push, which is ${state}`;
    return {
      ...atMost(measure, ratio, 1 / 3, `${second.toFixed(1)} s and ${first.toFixed(1)} s`),
      target: 'at most 1/3',
    };
  });
}

export async function guidesBench() {
  if (!existsSync(ECQM))
    throw new Error('The benchmark of guides needs ../shared/guides. See CONTRIBUTING.md.');
  return [...(await growth()), ...(await secondPush())];
}
