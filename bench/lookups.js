import { inventedBetween, inventedLibrary, loadLibraries } from './artifacts.js';
import { graphqlRequest, lookupOf, rateOf } from './load.js';
import {
  atLeast,
  atMost,
  interleaved,
  startBareServer,
  startCanonry,
  temporaryFolder,
} from './support.js';

/** Stores a url with this many versions, and gives the latest. */
async function storeVersions(server, count) {
  const name = `Versions${String(count).padStart(4, '0')}`;
  const versions = inventedBetween(0, count, (index) => ({
    ...inventedLibrary(0),
    id: `${name}-${index}`,
    url: `http://example.org/bench/Library/${name}`,
    version: `1.0.${index}`,
  }));
  await server.importResources(versions);
  return versions.at(-1);
}

const startBareFor = ({ expectBody }) => startBareServer([['', expectBody]]);

export async function lookupsBench() {
  const server = await startCanonry(temporaryFolder());
  await loadLibraries(server, 0, 100);
  const latest = inventedLibrary(3);
  const lookup = await lookupOf(server, latest);
  const { url, version, title } = latest;
  const query = {
    ...graphqlRequest(
      `${server.address}/graphql`,
      'query ($canonical: String!) { resolve(canonical: $canonical) { url version title } }',
      { canonical: url },
    ),
    expectBody: JSON.stringify({ data: { resolve: { url, version, title } } }),
  };
  const [bare, bareSmall] = [await startBareFor(lookup), await startBareFor(query)];
  const requests = [
    { ...lookup, url: bare.address },
    lookup,
    { ...lookup, headers: { authorization: `Bearer ${server.token}` } },
    { url: bareSmall.address, expectBody: query.expectBody },
    query,
    await lookupOf(server, await storeVersions(server, 2)),
    await lookupOf(server, await storeVersions(server, 1000)),
  ];
  const [bareRate, rest, withToken, smallRate, graphql, ofTwo, ofThousand] = await interleaved(
    requests.map((request) => () => rateOf(request, 1)),
    15,
  );
  await Promise.all([server.stop(), bare.stop(), bareSmall.stop()]);

  const rates = (ours, theirs) =>
    `${Math.round(ours)} against ${Math.round(theirs)} requests a second`;
  const againstBare = (measure, ours, theirs, least, { expectBody }) =>
    atLeast(measure, ours / theirs, least, `${rates(ours, theirs)}, ${expectBody.length} bytes`);
  return [
    againstBare('Cached `$resolve`, against a bare Fastify route', rest, bareRate, 0.7, lookup),
    againstBare('The same with a token', withToken, bareRate, 0.7, lookup),
    againstBare('GraphQL `resolve`, against a bare route', graphql, smallRate, 0.3, query),
    atMost(
      'The time for the latest of 1,000 versions, against 2',
      ofTwo / ofThousand,
      1.1,
      rates(ofThousand, ofTwo),
    ),
  ];
}
