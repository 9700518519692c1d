import type { ResultOf } from 'gql.tada';
import { ARTIFACT_SUMMARY, pageOf } from '../api/artifact';
import { graphql } from '../api/graphql';
import { useGraphqlQuery } from '../api/queries';
import { OpenChangeSets } from '../change-sets/open-change-sets';
import { useViewer } from '../shell/viewer';
import { ArtifactRow } from '../ui/artifact-row';
import { Card } from '../ui/card';
import { counted } from '../ui/format-text';
import { useGrowingPage } from '../ui/hooks/use-growing-page';
import { Empty, Loaded } from '../ui/loading-states';
import { Time } from '../ui/time';
import { PageHeading } from '../ui/title';

const QUEUE = graphql(
  `
    query Queue($waitsForMe: Boolean, $first: Int) {
      reviewQueue(waitsForMe: $waitsForMe, first: $first) {
        totalCount
        nodes {
          ...ArtifactSummary
          comments {
            type
            resolved
            claimed
          }
          review {
            state
            assignees
            steps {
              kind
              user
              at
            }
          }
        }
      }
    }
  `,
  [ARTIFACT_SUMMARY],
);

function Entry({ draft }: { draft: ResultOf<typeof QUEUE>['reviewQueue']['nodes'][number] }) {
  const { state, steps, assignees } = draft.review;
  const submission = steps.findLast(({ kind }) => kind === 'submit');
  const open = draft.comments.filter(
    ({ type, resolved, claimed }) => type === 'review' && !resolved && !claimed,
  ).length;
  return (
    <ArtifactRow
      artifact={draft}
      tab="review"
      state={state}
      detail={open > 0 && counted(open, 'open thread')}
    >
      {submission && (
        <small>
          Submitted by {submission.user}, <Time at={submission.at} />
          {assignees.length > 0 && `, for ${assignees.join(', ')}`}
        </small>
      )}
    </ArtifactRow>
  );
}

function Queue({ title, none, waitsForMe }: { title: string; none: string; waitsForMe?: boolean }) {
  const { first, moreOf } = useGrowingPage(50);
  const queue = useGraphqlQuery(QUEUE, { waitsForMe, first }, { keepPrevious: true });
  return (
    <Card
      title={title}
      actions={queue.data && <span className="badge">{queue.data.reviewQueue.totalCount}</span>}
      flush
    >
      <Loaded from={queue}>
        {({ reviewQueue: { nodes, totalCount } }) =>
          totalCount === 0 ? (
            <Empty title={none} />
          ) : (
            <>
              <ul className="rows" aria-label={title}>
                {nodes.map((draft) => (
                  <Entry key={pageOf(draft)} draft={draft} />
                ))}
              </ul>
              {moreOf(nodes.length, totalCount)}
            </>
          )
        }
      </Loaded>
    </Card>
  );
}

export default function QueuePage() {
  const { user } = useViewer();
  return (
    <>
      <PageHeading
        title="Reviews"
        lead="Open change sets, and then the single drafts that were submitted, the oldest first."
      />
      <OpenChangeSets />
      {user === null ? (
        <Queue title="In review" none="No draft is in review" />
      ) : (
        <>
          <Queue title="Waiting for you" none="No single draft waits for you" waitsForMe />
          <Queue
            title="Waiting for others"
            none="No single draft waits for anyone else"
            waitsForMe={false}
          />
        </>
      )}
    </>
  );
}
