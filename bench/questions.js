// What is asked about an invented artifact, and what makes the answer right.
import { inventedArtifact, markOf, VERSIONS_OF_A_URL } from './artifacts.js';
import { graphqlRequest } from './load.js';

export const areItsVersions = (found, { url }) =>
  found.length === VERSIONS_OF_A_URL && found.every((version) => version.url === url);

const lookup = (pathOf) => (base) => ({
  ask: (artifact) => ({ url: `${base}/${pathOf(artifact)}` }),
  isRight: (found, { url, version }) => found.url === url && found.version === version,
});

const search = (queryOf) => (base) => ({
  ask: (artifact) => ({ url: `${base}/${artifact.resourceType}?${queryOf(artifact)}` }),
  isRight: ({ entry = [] }, artifact) =>
    areItsVersions(
      entry.map(({ resource }) => resource),
      artifact,
    ),
});

export const read = lookup(({ resourceType, id }) => `${resourceType}/${id}`);
export const resolve = lookup(({ url, version }) => `$resolve?canonical=${url}%7C${version}`);
export const byUrl = search(({ url }) => `url=${url}`);
export const byName = search(({ name }) => `name=${name}`);
export const byText = search((artifact) => `_content=${markOf(artifact)}`);

const VERSIONS = `query ($type: String, $url: String) {
  artifacts(filter: { type: $type, url: $url }) { nodes { url version title } }
}`;

export const byGraphql = (address) => ({
  ask: ({ resourceType, url }) =>
    graphqlRequest(`${address}/graphql`, VERSIONS, { type: resourceType, url }),
  isRight: ({ data }, artifact) => areItsVersions(data.artifacts.nodes, artifact),
});

/** Artifacts from all over a stock, others in each round. The sizes are the same for any stock. */
export const sampleOf = (stock, count, round) =>
  Array.from({ length: count }, (_, step) =>
    inventedArtifact(((round * count + step) * 7919) % stock),
  );
