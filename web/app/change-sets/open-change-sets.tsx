import { Link } from 'react-router';
import { graphql } from '../api/graphql';
import { useGraphqlQuery } from '../api/queries';
import { Badge } from '../ui/badge';
import { Card } from '../ui/card';
import { counted } from '../ui/format-text';
import { useGrowingPage } from '../ui/hooks/use-growing-page';
import { Empty, Loaded } from '../ui/loading-states';
import { Time } from '../ui/time';
import { pageOfChangeSet } from './address';

const OPEN = graphql(`
  query OpenChangeSets($first: Int) {
    changeSets(status: "open", first: $first) {
      id
      title
      fhir
      author
      updatedAt
      memberCount
      review {
        state
        waitsForMe
      }
    }
  }
`);

export function OpenChangeSets() {
  const { first, moreOf } = useGrowingPage(50);
  return (
    <Card title="Open change sets" flush>
      <Loaded from={useGraphqlQuery(OPEN, { first }, { keepPrevious: true })}>
        {({ changeSets }) =>
          changeSets.length === 0 ? (
            <Empty title="No change set is open" />
          ) : (
            <>
              <ul className="rows" aria-label="Open change sets">
                {changeSets.map(({ id, title, fhir, author, updatedAt, memberCount, review }) => (
                  <li key={id} className="artifact-row">
                    <div>
                      <Link to={pageOfChangeSet(id)}>{title}</Link>
                      <p className="muted">
                        Change set {id} · {fhir} · {counted(memberCount, 'member')}
                      </p>
                      <small>
                        Opened by {author}, and updated <Time at={updatedAt} />
                      </small>
                    </div>
                    <div className="row">
                      {review.waitsForMe && <span className="badge warn">Your turn</span>}
                      <Badge of={review.state} />
                    </div>
                  </li>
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
