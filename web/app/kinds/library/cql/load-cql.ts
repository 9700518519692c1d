import type { ArtifactSummary } from '../../../api/artifact';
import { graphql, request } from '../../../api/graphql';
import { isCqlType } from './cql-attachment';

const CONTENT = graphql(`
  query Content($fhir: FhirRelease, $id: ID!) {
    artifact(fhir: $fhir, type: "Library", id: $id) {
      __typename
      ... on Library {
        content {
          contentType
          text
        }
      }
    }
  }
`);

export interface Cql {
  /** Its place among the Library's attachments. */
  index: number;
  text: string;
}

export async function loadCql({ fhir, id }: ArtifactSummary): Promise<Cql | null> {
  const { artifact } = await request(CONTENT, { fhir, id });
  const content = artifact?.__typename === 'Library' ? artifact.content : [];
  const index = content.findIndex(
    ({ contentType, text }) => isCqlType(contentType) && text !== null,
  );
  return index < 0 ? null : { index, text: content[index]?.text ?? '' };
}
