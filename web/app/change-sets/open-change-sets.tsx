import type { ResultOf } from 'gql.tada';
import { Link } from 'react-router';
import { graphql } from '../api/graphql';
import { useGraphqlQuery } from '../api/queries';
import { approvalCountOf } from '../review/approval-count';
import { TeamBadges } from '../teams/team-badges';
import { Badge } from '../ui/badge';
import { Card } from '../ui/card';
import { counted } from '../ui/format-text';
import { useGrowingPage } from '../ui/hooks/use-growing-page';
import { Empty, Loaded } from '../ui/loading-states';
import { Time } from '../ui/time';
import { pageOfChangeSet } from './address';

const OPEN = graphql(`
  query OpenChangeSets($first: Int, $ofMyTeams: Boolean) {
    changeSets(status: "open", first: $first, ofMyTeams: $ofMyTeams) {
      id
      title
      fhir
      author
      updatedAt
      memberCount
      teams
      review {
        state
        waitsForMe
        requiredApprovals
        approvals {
          user
        }
      }
    }
  }
`);

function Entry({ changeSet }: { changeSet: ResultOf<typeof OPEN>['changeSets'][number] }) {
  const { id, title, fhir, author, updatedAt, memberCount, teams, review } = changeSet;
  const approvals = teams.length > 0 && approvalCountOf(review);
  return (
    <li className="artifact-row">
      <div>
        <Link to={pageOfChangeSet(id)}>{title}</Link>
        <p className="muted">
          Change set {id} · {fhir} · {counted(memberCount, 'member')}
          {approvals && ` · ${approvals}`}
        </p>
        <small>
          Opened by {author}, and updated <Time at={updatedAt} />
        </small>
      </div>
      <div className="row">
        <TeamBadges teams={teams} />
        {review.waitsForMe && <span className="badge warn">Your turn</span>}
        <Badge of={review.state} />
      </div>
    </li>
  );
}

interface Props {
  title: string;
  none: string;
  /** Without it, all are listed. */
  ofMyTeams?: boolean;
}

export function OpenChangeSets({ title, none, ofMyTeams }: Props) {
  const { first, moreOf } = useGrowingPage(50);
  return (
    <Card title={title} flush>
      <Loaded from={useGraphqlQuery(OPEN, { first, ofMyTeams }, { keepPrevious: true })}>
        {({ changeSets }) =>
          changeSets.length === 0 ? (
            <Empty title={none} />
          ) : (
            <>
              <ul className="rows" aria-label={title}>
                {changeSets.map((changeSet) => (
                  <Entry key={changeSet.id} changeSet={changeSet} />
                ))}
              </ul>
              {/* The server gives no total, so a full page may have another after it. */}
              {moreOf(changeSets.length, Infinity)}
            </>
          )
        }
      </Loaded>
    </Card>
  );
}
