import type { ResultOf } from 'gql.tada';
import { labelOf, ARTIFACT_SUMMARY } from '../api/artifact';
import { graphql } from '../api/graphql';
import { LOCK } from './lock';

export const GRAPH = graphql(
  `
    query Graph(
      $fhir: FhirRelease
      $type: String!
      $id: ID!
      $direction: Direction!
      $withLock: Boolean!
    ) {
      artifact(fhir: $fhir, type: $type, id: $id) @include(if: $withLock) {
        lock {
          ...Locked
        }
      }
      dependencyGraph(fhir: $fhir, type: $type, id: $id, direction: $direction) {
        nodes {
          canonical
          status
          artifact {
            ...ArtifactSummary
          }
        }
        edges {
          from
          to
        }
      }
    }
  `,
  [ARTIFACT_SUMMARY, LOCK],
);

export type Graph = ResultOf<typeof GRAPH>['dependencyGraph'];
export type GraphNode = Graph['nodes'][number];
export type Edge = Graph['edges'][number];

export const stateOf = ({ artifact, status }: GraphNode): string => artifact?.status ?? status;

/** What is not stored has only its url to go by. */
export const typeOf = ({ artifact, canonical }: GraphNode): string =>
  artifact?.resourceType ?? /\/([A-Z][a-z]+[A-Za-z]*)\/[^/]+$/.exec(canonical)?.[1] ?? 'Reference';

export function nameOf({ artifact, canonical, status }: GraphNode): string {
  if (artifact) return labelOf(artifact);
  const name = canonical.replace(/^.*\/[A-Z]\w+\/(?=.)|^https?:\/\//, '');
  return status === 'built-in' ? name.replace(/\|.*/, '') : name;
}

export const versionOf = ({ artifact, canonical, status }: GraphNode): string =>
  (status === 'built-in' ? canonical.split('|')[1] : artifact?.version) ?? '';

export const groupOf = (node: GraphNode): string =>
  node.status === 'external' ? 'external' : `${stateOf(node)} ${typeOf(node)}`;
