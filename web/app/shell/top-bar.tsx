import { Link, NavLink, useMatch } from 'react-router';
import { graphql } from '../api/graphql';
import { useGraphqlQuery } from '../api/queries';
import { forgetToken } from '../api/token';
import { SignInLink } from '../ui/loading-states';
import logo from './logo.svg';
import { useViewer } from './viewer';

const WAITING = graphql(`
  query Waiting {
    reviewQueue(waitsForMe: true, first: 1) {
      totalCount
    }
    changeSets(status: "open", first: 50) {
      review {
        waitsForMe
      }
    }
  }
`);

function WaitingCount() {
  const { data } = useGraphqlQuery(WAITING, {});
  const count = data
    ? data.reviewQueue.totalCount + data.changeSets.filter(({ review }) => review.waitsForMe).length
    : 0;
  return (
    count > 0 && (
      <span className="badge info">
        {count}
        <span className="unseen"> waiting for you</span>
      </span>
    )
  );
}

function signOut() {
  forgetToken();
  sessionStorage.clear();
  location.assign('/');
}

export function TopBar() {
  const { user, role, may } = useViewer();
  const isInAdmin = useMatch('/admin/*') !== null;
  return (
    <header className="top-bar">
      <Link to="/" className="brand">
        <img src={logo} alt="" width={26} height={26} />
        Canonry
      </Link>
      <nav aria-label="Main">
        <NavLink to="/" end>
          Catalogue
        </NavLink>
        {may('read-reviews') && (
          <NavLink to="/reviews">Reviews{user !== null && <WaitingCount />}</NavLink>
        )}
        {may('edit') && <NavLink to="/new">New</NavLink>}
        {may('import') && <NavLink to="/import">Import</NavLink>}
        {may('manage-tokens') && (
          <Link to="/admin/tokens" aria-current={isInAdmin ? 'page' : undefined}>
            Admin
          </Link>
        )}
      </nav>
      <div className="row account">
        {user === null ? (
          <SignInLink className="button" />
        ) : (
          <>
            <span>
              <strong>{user}</strong> {role !== user && <span className="muted">{role}</span>}
            </span>
            <button onClick={signOut}>Sign out</button>
          </>
        )}
      </div>
    </header>
  );
}
