import type { ResultOf } from 'gql.tada';
import { addressOf, ARTIFACT_SUMMARY } from '../../api/artifact';
import { graphql, request } from '../../api/graphql';
import { isChangeSet, type Subject } from '../../review/subject';

const IMPACT = graphql(
  `
    fragment ImpactFields on Impact {
      artifact {
        ...ArtifactSummary
      }
      previous {
        version
      }
      isOutside
      total
      changed
      uncompared
      effects {
        summary
        isDetail
        changes {
          name
          group
          before
          after
        }
      }
    }
  `,
  [ARTIFACT_SUMMARY],
);
const OF_DRAFT = graphql(
  `
    query DraftImpact($fhir: FhirRelease, $type: String!, $id: ID!) {
      artifact(fhir: $fhir, type: $type, id: $id) {
        impact {
          ...ImpactFields
        }
      }
    }
  `,
  [IMPACT],
);
const OF_CHANGE_SET = graphql(
  `
    query ChangeSetImpact($id: ID!) {
      changeSet(id: $id) {
        impact {
          ...ImpactFields
        }
      }
    }
  `,
  [IMPACT],
);

export type Impact = ResultOf<typeof IMPACT>;
export type Effect = Impact['effects'][number];

export async function loadImpacts(subject: Subject): Promise<Impact[]> {
  const found = isChangeSet(subject)
    ? (await request(OF_CHANGE_SET, { id: subject.changeSetId })).changeSet
    : (await request(OF_DRAFT, addressOf(subject))).artifact;
  return found?.impact ?? [];
}
