// For the tests on the cases of a real guide.
import { execFile } from 'node:child_process';
import { isDeepStrictEqual, promisify } from 'node:util';
import { inProject } from './command.js';

/** `Name` for the canonical `base/Type/Name|version`. */
export const nameIn = (canonical) => canonical.split('|')[0].split('/').at(-1);

/** The report on a subject's cases, and how many of them the server had to run for it. */
export async function runTests(client, subject) {
  const { text } = await client.get('/api/tests/results', subject, {
    accept: 'application/x-ndjson',
  });
  const events = text.trim().split('\n').map(JSON.parse);
  const { report } = events.at(-1);
  if (report === undefined) throw new Error(`Running tests gave ${text}`);
  return { report, ran: events[0].progress?.total ?? 0 };
}

/** cql-execution goes by the process's zone, and MADiE runs it in UTC. */
export async function runFqm(guide) {
  const { stdout } = await promisify(execFile)(
    process.execPath,
    [inProject('test/support/fqm-run.js'), guide],
    { env: { ...process.env, TZ: 'UTC' } },
  );
  return JSON.parse(stdout);
}

/** One line for each of an impact's changes, sorted. */
export const changeLines = (changes) =>
  changes
    .map(({ artifact, name, group, stratum, what, before, after }) =>
      JSON.stringify([nameIn(artifact), name, group, stratum, what, before, after]),
    )
    .sort();

/** What an impact should name, worked out from the reports of two full runs. */
export const changesBetween = (earlier, later) =>
  later.cases.flatMap(({ artifact, name, actual }) => {
    const was = earlier.cases.find(
      (it) => nameIn(it.artifact) === nameIn(artifact) && it.name === name,
    );
    return actual.flatMap(({ value: after, ...place }, at) => {
      const before = was.actual[at].value;
      return isDeepStrictEqual(before, after) ? [] : { artifact, name, ...place, before, after };
    });
  });
