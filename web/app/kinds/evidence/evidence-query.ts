import type { ResultOf } from 'gql.tada';
import { FINDING, ARTIFACT_SUMMARY } from '../../api/artifact';
import { graphql } from '../../api/graphql';

const LINK = graphql(
  `
    fragment Linked on SummaryLink {
      display
      reference
      resolved {
        title
        description
        stored {
          ...ArtifactSummary
        }
      }
    }
  `,
  [ARTIFACT_SUMMARY],
);
const AMOUNT = graphql(`
  fragment Amount on SummaryAmount {
    value
    text
    unit
    comparator
  }
`);
const RATING = graphql(`
  fragment Rating on SummaryCertainty {
    description
    notes
    rater
    type {
      text
      code
    }
    rating {
      text
      code
    }
  }
`);

export const EVIDENCE = graphql(
  `
    query Evidence($fhir: FhirRelease, $id: ID!) {
      artifact(fhir: $fhir, type: "Evidence", id: $id) {
        __typename
        ... on Evidence {
          summary {
            assertion
            synthesisType {
              text
              code
            }
            studyDesigns {
              text
              code
            }
            variables {
              role
              description
              observed {
                ...Linked
              }
              intended {
                ...Linked
              }
            }
            statistics {
              path
              description
              notes
              isRatio
              participants
              studies
              events
              affected
              type {
                text
                code
              }
              quantity {
                ...Amount
              }
              interval {
                path
                level {
                  value
                }
                low {
                  ...Amount
                }
                high {
                  ...Amount
                }
              }
              estimates {
                path
                description
                type {
                  text
                  code
                }
                quantity {
                  ...Amount
                }
                low {
                  ...Amount
                }
                high {
                  ...Amount
                }
              }
            }
            certainty {
              ...Rating
              subcomponents {
                ...Rating
                subcomponents {
                  ...Rating
                }
              }
            }
            flags {
              ...FindingFields
            }
          }
        }
      }
    }
  `,
  [LINK, AMOUNT, RATING, FINDING],
);

export type Summary = Extract<
  ResultOf<typeof EVIDENCE>['artifact'],
  { __typename: 'Evidence' }
>['summary'];
export type Statistic = Summary['statistics'][number];
export type Amount = ResultOf<typeof AMOUNT>;
export type Rating = ResultOf<typeof RATING>;

export const conceptInWords = (concept: Rating['type']): string =>
  concept?.text ?? concept?.code ?? '';
