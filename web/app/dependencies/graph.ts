import type { ResultOf } from 'gql.tada';
import { labelOf, LISTED } from '../api/artifact';
import { graphql } from '../api/graphql';

export const GRAPH = graphql(
  `
    query Graph($fhir: FhirRelease, $type: String!, $id: ID!, $direction: Direction!) {
      dependencyGraph(fhir: $fhir, type: $type, id: $id, direction: $direction) {
        nodes {
          canonical
          status
          artifact {
            ...Listed
          }
        }
        edges {
          from
          to
        }
      }
    }
  `,
  [LISTED],
);

export type Graph = ResultOf<typeof GRAPH>['dependencyGraph'];
export type GraphNode = Graph['nodes'][number];
export type Edge = Graph['edges'][number];

export const stateOf = ({ artifact, status }: GraphNode): string => artifact?.status ?? status;

/** What is not stored has only its url to go by. */
export const typeOf = ({ artifact, canonical }: GraphNode): string =>
  artifact?.resourceType ?? /\/([A-Z][a-z]+[A-Za-z]*)\/[^/]+$/.exec(canonical)?.[1] ?? 'Reference';

export const nameOf = ({ artifact, canonical }: GraphNode): string =>
  artifact ? labelOf(artifact) : canonical.replace(/^.*\/[A-Z]\w+\/(?=.)|^https?:\/\//, '');

export const groupOf = (node: GraphNode): string =>
  node.status === 'external' ? 'external' : `${stateOf(node)} ${typeOf(node)}`;
