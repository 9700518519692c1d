import type { ResultOf } from 'gql.tada';
import { ARTIFACT_SUMMARY, pageOf } from '../api/artifact';
import { graphql } from '../api/graphql';
import { useGraphqlQuery } from '../api/queries';
import { OpenChangeSets } from '../change-sets/open-change-sets';
import { useViewer } from '../shell/viewer';
import { OutdatedArtifacts } from '../teams/outdated-artifacts';
import { TeamBadges, teamsOf } from '../teams/team-badges';
import { ArtifactRow } from '../ui/artifact-row';
import { Card } from '../ui/card';
import { counted } from '../ui/format-text';
import { useGrowingPage } from '../ui/hooks/use-growing-page';
import { Empty, Loaded } from '../ui/loading-states';
import { Time } from '../ui/time';
import { PageHeading } from '../ui/title';
import { approvalCountOf } from './approval-count';

const QUEUE = graphql(
  `
    query Queue($waitsForMe: Boolean, $first: Int) {
      reviewQueue(waitsForMe: $waitsForMe, first: $first) {
        totalCount
        nodes {
          ...ArtifactSummary
          team
          comments {
            type
            resolved
            claimed
          }
          review {
            state
            assignees
            requiredApprovals
            approvals {
              user
            }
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
  const details = [
    draft.team !== null && approvalCountOf(draft.review),
    open > 0 && counted(open, 'open thread'),
  ];
  return (
    <ArtifactRow
      artifact={draft}
      tab="review"
      state={state}
      detail={details.filter(Boolean).join(' · ')}
      badges={<TeamBadges teams={teamsOf(draft)} />}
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

const WaitingForYou = () => (
  <Queue title="Waiting for you" none="No single draft waits for you" waitsForMe />
);

const WaitingForOthers = () => (
  <Queue
    title="Waiting for others"
    none="No single draft waits for anyone else"
    waitsForMe={false}
  />
);

/** The server puts the teams' drafts first in each list. Other change sets come last, so as not to bury them. */
const TeamMemberQueue = () => (
  <>
    <PageHeading title="Reviews" lead="The work of your teams comes first." />
    <OpenChangeSets
      title="Your teams' change sets"
      none="Your teams have no open change set"
      ofMyTeams
    />
    <WaitingForYou />
    <OutdatedArtifacts />
    <WaitingForOthers />
    <OpenChangeSets
      title="Other change sets"
      none="No other change set is open"
      ofMyTeams={false}
    />
  </>
);

export default function QueuePage() {
  const { user, teams } = useViewer();
  if (teams.length > 0) return <TeamMemberQueue />;
  return (
    <>
      <PageHeading
        title="Reviews"
        lead="Open change sets, and then the single drafts that were submitted, the oldest first."
      />
      <OpenChangeSets title="Open change sets" none="No change set is open" />
      {user === null ? (
        <Queue title="In review" none="No draft is in review" />
      ) : (
        <>
          <WaitingForYou />
          <WaitingForOthers />
        </>
      )}
    </>
  );
}
