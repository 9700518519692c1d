// Running the test cases of ecqm-2024 through the real server, with coverage.
import { randomUUID } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { CANONRY, inProject } from '../scripts/project.js';
import { fqmInputsOf } from '../test/support/fqm-inputs.js';
import { differs, pairedResults } from '../test/support/fqm-results.js';
import {
  ECQM,
  ECQM_BASE,
  ECQM_FLAGS,
  expectEqual,
  runNode,
  startWithCommands,
} from './commands.js';
import { timed } from './load.js';
import { atLeast, atMost, CORPUS, median, temporaryFolder, watchMemory } from './support.js';

const ROUNDS = 3;
const MEMORY_MB = 1024;
const MODELS = join(CORPUS, 'modelinfo');
const REFUSED_BY_FQM = 'CMS986FHIRMalnutritionScore';
const COPIED = 'CervicalCancerScreeningFHIR';
const [ALL, TAKEN_BY_FQM] = [379, 251];
const [FEW, MANY] = [750, 3000];

const medianOf = (runs, part) => median(runs.map((run) => run[part]));
const seconds = (ms) => `${(ms / 1000).toFixed(2)} s`;

/** The guide, without the folder of this name. */
function guideWithout(name) {
  const folder = temporaryFolder();
  cpSync(ECQM, folder, { recursive: true, filter: (path) => !path.endsWith(name) });
  return folder;
}

async function startWithModels(...flags) {
  const server = await startWithCommands(...flags);
  const peakMb = watchMemory(server.pid);
  await server.run('import', '--as-released', MODELS);
  return { ...server, peakMb };
}

const push = async (server, folder) => (await server.run('push', folder, ...ECQM_FLAGS)).changeSet;

const askForResults = ({ address, token }, changeSet) =>
  timed({
    url: `${address}/api/tests/results?changeSet=${changeSet}`,
    headers: { authorization: `Bearer ${token}` },
  });

function expectPassed(report, count) {
  expectEqual('The number of cases', report.cases.length, count);
  expectEqual('The number of cases that passed', report.passed, count);
  if (!(report.coverage > 0)) throw new Error('The report has no coverage');
}

async function runCases(server, changeSet, count) {
  const { ms, text } = await askForResults(server, changeSet);
  expectPassed(JSON.parse(text), count);
  return { ms, text };
}

/** A new server runs the cases that fqm-execution takes, twice. It then runs the rest, and releases. */
async function timeCanonry(folder, workers) {
  const server = await startWithModels('--cql-workers', String(workers));
  const changeSet = await push(server, folder);
  const first = await runCases(server, changeSet, TAKEN_BY_FQM);
  const second = await runCases(server, changeSet, TAKEN_BY_FQM);
  if (second.text !== first.text) throw new Error('The second run gave another report');
  await runCases(server, await push(server, ECQM), ALL);
  await server.waiveFlawsOfEcqm(changeSet);
  expectEqual('The state', (await server.run('release', changeSet)).state, 'released');
  const peak = server.peakMb();
  await server.stop();
  return { first: first.ms, second: second.ms, peak, report: first.text };
}

/** Like the server, it starts cold. Its results must be those of `report`. */
async function timeFqm(report) {
  const { stdout } = await runNode([inProject('test/support/fqm-run.js'), ECQM, '--coverage'], {
    TZ: 'UTC',
  });
  const runs = JSON.parse(stdout).filter(({ error }) => error === undefined);
  const { length } = runs.flatMap(({ cases }) => cases);
  expectEqual('The number of cases that fqm-execution ran', length, TAKEN_BY_FQM);
  const difference = pairedResults(JSON.parse(report), runs).find(differs);
  if (difference) throw new Error(`The results differ: ${JSON.stringify(difference)}`);
  return runs.reduce((sum, { ms }) => sum + ms, 0);
}

async function againstFqm() {
  const folder = guideWithout(join('tests', 'measure', REFUSED_BY_FQM));
  const [two, one, fqm] = [[], [], []];
  for (let round = 0; round < ROUNDS; round++) {
    two.push(await timeCanonry(folder, 2));
    one.push(await timeCanonry(folder, 1));
    fqm.push(await timeFqm(two[round].report));
  }
  const speedOf = (runs, workers) =>
    atLeast(
      `Speed of ${TAKEN_BY_FQM} cases with coverage on ${workers}, against fqm-execution`,
      median(fqm) / medianOf(runs, 'first'),
      2,
      `${seconds(medianOf(runs, 'first'))} against ${seconds(median(fqm))}`,
    );
  const [first, second] = [medianOf(two, 'first'), medianOf(two, 'second')];
  const peak = Math.max(...two.map((run) => run.peak));
  return [
    speedOf(two, 'two workers'),
    speedOf(one, 'one worker'),
    atMost(
      'A second run of those cases, against the first',
      second / first,
      0.05,
      `${seconds(second)} against ${seconds(first)}`,
    ),
    atMost(
      `Peak memory to push, test and release ecqm-2024, against ${MEMORY_MB} MB`,
      peak / MEMORY_MB,
      1,
      `${peak.toFixed(0)} MB, the highest of ${ROUNDS}`,
    ),
  ];
}

async function checkMemory() {
  const checking = runNode([
    CANONRY,
    'check',
    ECQM,
    '--base',
    ECQM_BASE,
    '--with',
    MODELS,
    '--json',
  ]);
  const peakMb = watchMemory(checking.child.pid);
  // It exits with 1, since the guide as published has findings.
  const { stdout } = await checking.catch((failure) => failure);
  const peak = peakMb();
  expectPassed(JSON.parse(stdout).tests, ALL);
  return atMost(
    `Peak memory of canonry check on ecqm-2024, against ${MEMORY_MB} MB`,
    peak / MEMORY_MB,
    1,
    `${peak.toFixed(0)} MB`,
  );
}

/** Each copy's Patient has an id of its own, so that no result is known already. */
function guideWithCopies(cases, count) {
  const folder = guideWithout(join('input', 'tests'));
  const suite = randomUUID();
  for (let at = 0; at < count; at++) {
    const { patientId, bundle, report } = cases[at % cases.length];
    const id = `${suite}-${at}`;
    const own = join(folder, 'input', 'tests', 'measure', COPIED, id);
    const whole = { ...bundle, entry: [...bundle.entry, { resource: report }] };
    mkdirSync(own, { recursive: true });
    writeFileSync(join(own, 'bundle.json'), JSON.stringify(whole).replaceAll(patientId, id));
  }
  return folder;
}

/** The most memory that a process holds until `work` is done. */
async function peakMbDuring(pid, work) {
  const peakMb = watchMemory(pid);
  return { ...(await work()), peak: peakMb() };
}

async function largeSuites() {
  const { cases } = fqmInputsOf(ECQM).find(({ measure }) => measure.name === COPIED);
  const server = await startWithModels();
  // That ends the sampling: here each run has a peak of its own.
  server.peakMb();
  const withCopies = (count) => push(server, guideWithCopies(cases, count));
  async function measured(count) {
    const changeSet = await withCopies(count);
    return peakMbDuring(server.pid, () => runCases(server, changeSet, count));
  }
  // To warm up.
  await measured(FEW);
  const [fewRuns, manyRuns] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    fewRuns.push(await measured(FEW));
    manyRuns.push(await measured(MANY));
  }
  const [few, many] = [fewRuns, manyRuns].map((runs) => ({
    ms: medianOf(runs, 'ms'),
    peak: medianOf(runs, 'peak'),
  }));

  await server.stop();
  return [
    atMost(
      `Time of ${MANY} cases of one Measure, against ${FEW}`,
      many.ms / few.ms,
      MANY / FEW,
      `${seconds(many.ms)} against ${seconds(few.ms)}`,
    ),
    atMost(
      `Peak memory while they run, against ${FEW}`,
      many.peak / few.peak,
      1.2,
      `${many.peak.toFixed(0)} against ${few.peak.toFixed(0)} MB`,
    ),
  ];
}

export async function testsBench() {
  if (!existsSync(ECQM) || process.platform !== 'linux') {
    console.error('Skipped, needs Linux and ../shared: tests');
    return [];
  }
  return [...(await againstFqm()), await checkMemory(), ...(await largeSuites())];
}
