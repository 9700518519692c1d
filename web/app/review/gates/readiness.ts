import type { ResultOf } from 'gql.tada';
import { addressOf, ARTIFACT_SUMMARY } from '../../api/artifact';
import { graphql, request } from '../../api/graphql';
import { useServerQuery, type QueryState } from '../../api/queries';
import { pageOfReview } from '../address';
import { isChangeSet, type Subject } from '../subject';

const PROBLEM = graphql(
  `
    fragment ProblemFields on Problem {
      rule
      count
      waivable
      flaws {
        text
        cause
        external
        testCase
        position {
          line
        }
        thread {
          id
          artifact {
            resourceType
            id
          }
        }
        artifact {
          ...ArtifactSummary
          canonical
        }
      }
    }
  `,
  [ARTIFACT_SUMMARY],
);
const READINESS = graphql(
  `
    fragment Readiness on Review {
      gates {
        name
        met
        message
        causes {
          ...ProblemFields
        }
        waived {
          ...ProblemFields
        }
      }
      warnings
      externals
    }
  `,
  [PROBLEM],
);
// On their own, since they compile the CQL and can take far longer than the rest of a review.
const OF_DRAFT = graphql(
  `
    query Gates($fhir: FhirRelease, $type: String!, $id: ID!) {
      artifact(fhir: $fhir, type: $type, id: $id) {
        review {
          ...Readiness
        }
      }
    }
  `,
  [READINESS],
);
const OF_CHANGE_SET = graphql(
  `
    query ChangeSetGates($id: ID!) {
      changeSet(id: $id) {
        notes
        review {
          ...Readiness
        }
      }
    }
  `,
  [READINESS],
);

export type Readiness = ResultOf<typeof READINESS>;
export type Gate = Readiness['gates'][number];
export type Problem = ResultOf<typeof PROBLEM>;
export type Flaw = Problem['flaws'][number];
export type OpenThread = NonNullable<Flaw['thread']>;

async function loadReadiness(subject: Subject): Promise<Readiness | null> {
  if (!isChangeSet(subject))
    return (await request(OF_DRAFT, addressOf(subject))).artifact?.review ?? null;
  const { changeSet } = await request(OF_CHANGE_SET, { id: subject.changeSetId });
  if (changeSet === null) return null;
  return { ...changeSet.review, warnings: [...changeSet.notes, ...changeSet.review.warnings] };
}

/** Null, without asking, for a review that has no gates of its own. */
export const useReadiness = (subject: Subject, hasGates = true): QueryState<Readiness | null> =>
  useServerQuery(['readiness', pageOfReview(subject), hasGates], () =>
    hasGates ? loadReadiness(subject) : Promise.resolve(null),
  );

export const unmetIn = ({ gates }: Readiness): Gate[] => gates.filter(({ met }) => !met);

export const openThreadsIn = ({ gates }: Readiness): OpenThread[] =>
  gates.flatMap(({ causes }) =>
    causes.flatMap(({ flaws }) => flaws.flatMap(({ thread }) => thread ?? [])),
  );
