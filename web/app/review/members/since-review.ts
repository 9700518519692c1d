import type { ResultOf } from 'gql.tada';
import { addressOf, referenceTo } from '../../api/artifact';
import { requestExactly } from '../../api/exact-request';
import { graphql } from '../../api/graphql';
import { CASE_CHANGE, type ChangedSuite } from '../../test-cases/review/case-changes-query';
import { isChangeSet, type Subject } from '../subject';
import type { Member } from './member';

const SINCE = graphql(
  `
    fragment SinceFields on Review {
      sinceMyReview {
        removed
        addedExternals
        removedExternals
        members {
          change
          reviewed
          present
          caseChanges {
            ...CaseChangeFields
          }
        }
      }
    }
  `,
  [CASE_CHANGE],
);
const OF_DRAFT = graphql(
  `
    query DraftSinceReview($fhir: FhirRelease, $type: String!, $id: ID!) {
      artifact(fhir: $fhir, type: $type, id: $id) {
        review {
          ...SinceFields
        }
      }
    }
  `,
  [SINCE],
);
const OF_CHANGE_SET = graphql(
  `
    query ChangeSetSinceReview($id: ID!) {
      changeSet(id: $id) {
        review {
          ...SinceFields
        }
      }
    }
  `,
  [SINCE],
);

export type SinceReview = NonNullable<ResultOf<typeof SINCE>['sinceMyReview']>;

export async function loadSinceReview(subject: Subject): Promise<SinceReview | null> {
  const found = isChangeSet(subject)
    ? (await requestExactly(OF_CHANGE_SET, { id: subject.changeSetId })).changeSet
    : (await requestExactly(OF_DRAFT, addressOf(subject))).artifact;
  return found?.review.sinceMyReview ?? null;
}

/**
 * Those of a page's members that have changed, each compared with what was reviewed. One that has
 * joined since is shown as it is to any reviewer.
 */
export function narrowedTo(
  since: SinceReview,
  all: readonly Member[],
  suites: readonly ChangedSuite[],
): { members: Member[]; suites: ChangedSuite[] } {
  const byReference = new Map(since.members.map((it) => [it.present.split('/_history/')[0], it]));
  const narrowed = { members: [] as Member[], suites: [] as ChangedSuite[] };
  for (const member of all) {
    const { artifact, after } = member;
    const revised = byReference.get(member.reference);
    if (revised?.reviewed) {
      const { change, reviewed, caseChanges } = revised;
      const before = { revision: reviewed, label: 'As you reviewed it' };
      const now = { ...after, label: 'Now' };
      narrowed.members.push({ ...member, change, previous: undefined, before, after: now });
      if (artifact && caseChanges.length > 0) narrowed.suites.push({ artifact, caseChanges });
    } else if (revised) {
      narrowed.members.push(member);
      narrowed.suites.push(...suites.filter((it) => referenceTo(it.artifact) === member.reference));
    }
  }
  return narrowed;
}
