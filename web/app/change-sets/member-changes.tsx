import { Link } from 'react-router';
import { ARTIFACT_SUMMARY, pageOf } from '../api/artifact';
import { graphql, request } from '../api/graphql';
import { useGraphqlQuery, useServerQuery } from '../api/queries';
import { Changes } from '../review/changes';
import { loadKindComparison } from '../review/comparison';
import { DIFFERENCE_FIELDS, FieldChanges } from '../review/field-changes';
import { THREAD } from '../review/review-query';
import { ThreadView } from '../review/thread';
import { Loaded } from '../ui/loading-states';

const MEMBER = graphql(
  `
    query ChangeSetMember($id: ID!, $canonical: String!, $isCompared: Boolean!) {
      changeSet(id: $id) {
        members(canonical: $canonical) {
          file
          filled
          artifact {
            ...ArtifactSummary
            comments {
              ...ThreadFields
            }
          }
          previous {
            ...ArtifactSummary
          }
          difference @include(if: $isCompared) {
            ...DifferenceFields
            modelChanges {
              kind
              type
              element
              before
              after
            }
          }
        }
      }
    }
  `,
  [ARTIFACT_SUMMARY, THREAD, DIFFERENCE_FIELDS],
);
const EXAMPLE = graphql(
  `
    query ChangeSetExample($id: ID!, $canonical: String!) {
      changeSet(id: $id) {
        examples(canonical: $canonical) {
          difference {
            ...DifferenceFields
          }
        }
      }
    }
  `,
  [DIFFERENCE_FIELDS],
);

interface Props {
  id: string;
  canonical: string;
  change: string;
}

async function loadMember({ id, canonical, change }: Props) {
  // Every field of what is new would count as a change. Its overview shows them better.
  const isCompared = change !== 'added' && change !== 'vendored';
  const { changeSet } = await request(MEMBER, { id, canonical, isCompared });
  const member = changeSet?.members[0];
  if (member === undefined) throw new Error('It is no longer a member of this change set.');
  const comparison = await loadKindComparison(member.artifact, member.previous);
  // Every member has a new version, and its row already shows that.
  const difference = member.difference && {
    ...member.difference,
    changes: member.difference.changes.filter(({ path }) => !/^\w+\.version$/.test(path)),
  };
  return { ...member, comparison: { ...comparison, difference } };
}

/** The difference leaves out what tools put in these lists, so it numbers their items otherwise. */
const SHORTENED_LIST = /^\w+\.(relatedArtifact|extension|contained|parameter)\[/;

/** What people changed in one member, with the threads on it. */
export function MemberChanges({ hasCaseChanges, ...props }: Props & { hasCaseChanges: boolean }) {
  return (
    <Loaded from={useServerQuery(['member', props], () => loadMember(props))}>
      {({ artifact, previous, file, filled, comparison }) => (
        <>
          <p className="member-facts muted">
            <Link to={pageOf(artifact)}>{props.canonical}</Link>
            {file && <> · {file}</>}
            {filled.length > 0 && ` · Filled in: ${filled.join(', ')}`}
          </p>
          <Changes
            artifact={artifact}
            previous={previous}
            comments={artifact.comments}
            comparison={comparison}
            isBrief
            hasCaseChanges={hasCaseChanges}
            isStoredAt={(path) => !SHORTENED_LIST.test(path)}
          >
            {(threads) =>
              threads.map((thread) => (
                <ThreadView key={thread.id} subject={artifact} thread={thread} />
              ))
            }
          </Changes>
        </>
      )}
    </Loaded>
  );
}

export const ExampleChanges = ({ id, canonical }: Omit<Props, 'change'>) => (
  <Loaded from={useGraphqlQuery(EXAMPLE, { id, canonical })}>
    {({ changeSet }) => <FieldChanges changes={changeSet?.examples[0]?.difference.changes ?? []} />}
  </Loaded>
);
