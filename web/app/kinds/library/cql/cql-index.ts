import type { ResultOf } from 'gql.tada';
import { ARTIFACT_SUMMARY, referenceTo, type ArtifactSummary } from '../../../api/artifact';
import { graphql, request } from '../../../api/graphql';
import { loadCql } from './load-cql';

const CQL_INDEX = graphql(
  `
    query CqlIndex($fhir: FhirRelease, $id: ID!) {
      artifact(fhir: $fhir, type: "Library", id: $id) {
        __typename
        ... on Library {
          cql {
            text
            declarations {
              kind
              name
              line
              endLine
              start
              end
              status
              artifact {
                ...ArtifactSummary
              }
            }
            links {
              start
              end
              targets {
                include
                name
                line
                isOverloaded
              }
            }
          }
        }
      }
    }
  `,
  [ARTIFACT_SUMMARY],
);

type Library = Extract<ResultOf<typeof CQL_INDEX>['artifact'], { __typename: 'Library' }>;
export type CqlIndex = NonNullable<Library['cql']>;
export type Declaration = CqlIndex['declarations'][number];

/** CQL that the server does not read, such as `application/cql`, is shown without links. */
export async function loadCqlIndex(library: ArtifactSummary): Promise<CqlIndex | null> {
  const { artifact } = await request(CQL_INDEX, { fhir: library.fhir, id: library.id });
  if (artifact?.__typename === 'Library' && artifact.cql) return artifact.cql;
  const plain = await loadCql(library.fhir, referenceTo(library));
  return plain ? { text: plain.text, declarations: [], links: [] } : null;
}
