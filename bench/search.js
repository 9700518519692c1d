import { inProject } from '../scripts/project.js';
import { graphqlRequest, medianMsOf } from './load.js';
import { areItsVersions, byGraphql, byName, byUrl, read, sampleOf } from './questions.js';
import { stockOf } from './stock.js';
import { atLeast, atMost, interleaved, startCanonry, startProcess } from './support.js';

const ARTIFACTS = 10_000;
// Medplum reads every resource of the type: milliseconds for the Libraries, seconds for the ValueSets.
const ASKED_OF_MEDPLUM = { Library: 100, ValueSet: 1 };

const byMedplumGraphql = (address) => ({
  ask: ({ resourceType, url }) =>
    graphqlRequest(
      `${address}/$graphql`,
      `query ($url: String) { found: ${resourceType}List(url: $url) { url version title } }`,
      { url },
    ),
  isRight: ({ data }, artifact) => areItsVersions(data.found, artifact),
});

const asked = (question, type, count) => (round) =>
  medianMsOf(
    question,
    sampleOf(ARTIFACTS, 2000, round)
      .filter(({ resourceType }) => resourceType === type)
      .slice(0, count),
  );

const times = (ms, other) => `${ms.toFixed(2)} against ${other.toFixed(2)} ms`;

export async function searchBench() {
  const ours = await startCanonry((await stockOf(ARTIFACTS)).folder, '--cache-mb', '0');
  const theirs = await startProcess([
    '--experimental-websocket',
    inProject('bench/medplum-server.js'),
    String(ARTIFACTS),
  ]);
  const searches = {
    'by url': [byUrl(ours.base), byUrl(theirs.address)],
    'by name': [byName(ours.base), byName(theirs.address)],
    'in GraphQL': [byGraphql(ours.address), byMedplumGraphql(theirs.address)],
  };
  const rows = [];
  for (const [type, count] of Object.entries(ASKED_OF_MEDPLUM)) {
    for (const [way, [our, their]] of Object.entries(searches)) {
      const [ms, other] = await interleaved([asked(our, type, 300), asked(their, type, count)], 5);
      const measure = `${type} search ${way}, times as fast as @medplum/fhir-router`;
      rows.push(atLeast(measure, other / ms, 10, times(ms, other)));
    }
  }
  for (const way of ['by url', 'by name']) {
    const [ms, readMs] = await interleaved(
      [searches[way][0], read(ours.base)].map((question) => asked(question, 'Library', 300)),
    );
    rows.push(atMost(`Search ${way}, against an uncached read`, ms / readMs, 5, times(ms, readMs)));
  }
  await Promise.all([ours.stop(), theirs.stop()]);
  return rows;
}
