import type { ResultOf } from 'gql.tada';
import { addressOf, ARTIFACT_SUMMARY, type ArtifactSummary } from '../../api/artifact';
import { requestExactly } from '../../api/exact-request';
import { graphql } from '../../api/graphql';
import { useServerQuery, type QueryState } from '../../api/queries';
import { CHANGE_FIELDS } from '../../review/field-changes';
import { isChangeSet, type Subject } from '../../review/subject';

export const CASE_CHANGE = graphql(
  `
    fragment CaseChangeFields on CaseChange {
      name
      description
      change
      expectations {
        what
        before
        after
      }
      changes {
        ...ChangeFields
      }
    }
  `,
  [CHANGE_FIELDS],
);
// An approval covers the cases of a draft's children too.
const OF_ARTIFACT = graphql(
  `
    query ArtifactCaseChanges($fhir: FhirRelease, $type: String!, $id: ID!) {
      artifact(fhir: $fhir, type: $type, id: $id) {
        caseChanges {
          ...CaseChangeFields
        }
        review {
          children {
            ...ArtifactSummary
            caseChanges {
              ...CaseChangeFields
            }
          }
        }
      }
    }
  `,
  [ARTIFACT_SUMMARY, CASE_CHANGE],
);
const OF_CHANGE_SET = graphql(
  `
    query ChangeSetCaseChanges($id: ID!) {
      changeSet(id: $id) {
        members {
          artifact {
            ...ArtifactSummary
          }
          caseChanges {
            ...CaseChangeFields
          }
        }
      }
    }
  `,
  [ARTIFACT_SUMMARY, CASE_CHANGE],
);

export type CaseChange = ResultOf<typeof CASE_CHANGE>;

export interface ChangedSuite {
  artifact: ArtifactSummary;
  caseChanges: CaseChange[];
}

async function loadSuites(subject: Subject): Promise<ChangedSuite[]> {
  if (isChangeSet(subject))
    return (
      (await requestExactly(OF_CHANGE_SET, { id: subject.changeSetId })).changeSet?.members ?? []
    );
  const { artifact } = await requestExactly(OF_ARTIFACT, addressOf(subject));
  return [
    { artifact: subject, caseChanges: artifact?.caseChanges ?? [] },
    ...(artifact?.review.children ?? []).map((it) => ({
      artifact: it,
      caseChanges: it.caseChanges,
    })),
  ];
}

/** The Libraries and Measures whose test cases differ from those of their last release. */
export const useChangedSuites = (subject: Subject): QueryState<ChangedSuite[]> =>
  useServerQuery(['case-changes', isChangeSet(subject) ? subject : addressOf(subject)], async () =>
    (await loadSuites(subject)).filter(({ caseChanges }) => caseChanges.length > 0),
  );
