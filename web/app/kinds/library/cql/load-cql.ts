import type { FhirRelease } from '../../../api/artifact';
import { graphql, request } from '../../../api/graphql';

const CQL = graphql(`
  query CqlOfRevision($fhir: FhirRelease, $source: String!) {
    attachmentTexts(fhir: $fhir, source: $source, contentTypes: ["text/cql", "application/cql"]) {
      contentType
      text
    }
  }
`);

export interface Cql {
  /** Its place among the Library's attachments. */
  index: number;
  /** Its place in a review's changed fields, which leave the ELM out. */
  indexWithoutElm: number;
  text: string;
}

/** `source` names a Library, or one of its revisions. */
export async function loadCql(fhir: FhirRelease, source: string): Promise<Cql | undefined> {
  const { attachmentTexts: all } = await request(CQL, { fhir, source });
  const index = all.findIndex(({ text }) => text !== null);
  if (index < 0) return undefined;
  const ahead = all.slice(0, index).filter((it) => !it.contentType?.startsWith('application/elm+'));
  return { index, indexWithoutElm: ahead.length, text: all[index]?.text ?? '' };
}
