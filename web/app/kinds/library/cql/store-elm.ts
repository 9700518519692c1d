import type { ArtifactSummary } from '../../../api/artifact';
import { graphql, request } from '../../../api/graphql';

const STORE_ELM = graphql(`
  mutation StoreElm($fhir: FhirRelease, $id: ID!, $ifMatch: String) {
    compileLibrary(fhir: $fhir, id: $id, ifMatch: $ifMatch) {
      succeeded
    }
  }
`);

/** Compiles a draft, and saves the result on it if it is still at that revision. */
export const storeElm = ({ fhir, id }: ArtifactSummary, revision: number) =>
  request(STORE_ELM, { fhir, id, ifMatch: String(revision) });
