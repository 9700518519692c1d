import type { ResultOf } from 'gql.tada';
import { ARTIFACT_SUMMARY, fhirReleaseIn, type FhirRelease } from '../api/artifact';
import { graphql } from '../api/graphql';

export const ENTRY = graphql(
  `
    fragment Entry on CatalogueEntry {
      artifact {
        ...ArtifactSummary
        publisher
        versions {
          status
        }
      }
      label {
        text
        word
      }
      description {
        text
        word
      }
      matches {
        element
        contentType
        line
        parts {
          text
          word
        }
      }
    }
  `,
  [ARTIFACT_SUMMARY],
);
export type Entry = ResultOf<typeof ENTRY>;

export const CATALOGUE = graphql(
  `
    query Catalogue(
      $text: String
      $type: String
      $status: String
      $fhir: FhirRelease
      $publisher: String
      $guide: GuideInput
      $order: CatalogueOrder
      $perType: Int
      $first: Int
      $offset: Int
    ) {
      catalogue(
        text: $text
        type: $type
        status: $status
        fhir: $fhir
        publisher: $publisher
        guide: $guide
        order: $order
        perType: $perType
        first: $first
        offset: $offset
      ) {
        totalCount
        guide {
          ...ArtifactSummary
        }
        entries {
          ...Entry
        }
        types: counts(by: TYPE) {
          value
          count
        }
        statuses: counts(by: STATUS) {
          value
          count
        }
        releases: counts(by: FHIR) {
          value
          count
        }
        publishers: counts(by: PUBLISHER) {
          value
          count
        }
      }
    }
  `,
  [ENTRY, ARTIFACT_SUMMARY],
);
export type Catalogue = ResultOf<typeof CATALOGUE>['catalogue'];

export interface GuideAddress {
  fhir: FhirRelease;
  id: string;
}

/** The catalogue's address for one type, within a guide if one is given. */
export function pageOfType(type: string, guide?: GuideAddress): string {
  const within = guide && { guide: `${guide.fhir.toLowerCase()}/${guide.id}` };
  return `/?${new URLSearchParams({ ...within, type }).toString()}`;
}

export function guideIn(parameter: string | undefined): GuideAddress | undefined {
  const [release, id] = parameter?.split('/') ?? [];
  const fhir = fhirReleaseIn(release);
  return fhir && id ? { fhir, id } : undefined;
}
