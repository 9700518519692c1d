import { Link } from 'react-router';
import { useUrlState } from '../ui/hooks/use-url-state';
import { Empty } from '../ui/loading-states';
import type { Catalogue } from './catalogue-query';
import { EntryRow, keyOf } from './entry-row';

export const PAGE_SIZE = 25;

function Pager({ page, total }: { page: number; total: number }) {
  const { linkTo } = useUrlState();
  const last = Math.ceil(total / PAGE_SIZE);
  const step = (to: number, label: string) => (
    <Link className="button" to={linkTo({ page: String(to) })} onClick={() => scrollTo(0, 0)}>
      {label}
    </Link>
  );
  if (last < 2) return null;
  return (
    <nav className="row end" aria-label="Pages">
      <span className="muted">
        Page {page} of {last}
      </span>
      {page > 1 && step(page - 1, 'Previous')}
      {page < last && step(page + 1, 'Next')}
    </nav>
  );
}

export const NoMatches = () => (
  <Empty title="Nothing matches">
    Try fewer words, or <Link to="/">clear the search and the filters</Link>.
  </Empty>
);

/** One page of what a search or a filter found. */
export const Results = ({ catalogue, page }: { catalogue: Catalogue; page: number }) => (
  <>
    {catalogue.entries.length === 0 ? (
      <NoMatches />
    ) : (
      <ul className="card rows" aria-label="Artifacts">
        {catalogue.entries.map((entry) => (
          <EntryRow key={keyOf(entry)} entry={entry} showsUrl />
        ))}
      </ul>
    )}
    <Pager page={page} total={catalogue.totalCount} />
  </>
);
