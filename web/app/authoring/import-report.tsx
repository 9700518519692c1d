import { Link } from 'react-router';
import { Card } from '../ui/card';
import { useShowAll } from '../ui/hooks/use-show-all';
import type { Report } from './upload';

function Notes({ title, notes }: { title: string; notes: Report['refused'] }) {
  const { shown, more } = useShowAll(notes, 10);
  if (notes.length === 0) return null;
  return (
    <Card title={`${title} (${notes.length})`} flush>
      <ul className="rows notes">
        {shown.map(({ file, reason }, index) => (
          <li key={index}>
            <p className="mono">{file}</p>
            <p className="muted">{reason}</p>
          </li>
        ))}
      </ul>
      {more}
    </Card>
  );
}

export function ImportReport({ report }: { report: Report }) {
  const { created, updated, unchanged, refused, warnings, ignored } = report;
  return (
    <>
      <Card
        title="Report"
        actions={
          <>
            <Link to="/?status=draft&order=recent">See the drafts</Link> ·{' '}
            <Link to="/?order=recent">See all recent changes</Link>
          </>
        }
      >
        <p className="tallies" role="status">
          {Object.entries({ created, updated, unchanged, refused: refused.length }).map(
            ([name, count]) => (
              <span key={name} className={count > 0 ? name : undefined}>
                <strong>{count.toLocaleString('en')}</strong> {name}{' '}
              </span>
            ),
          )}
        </p>
      </Card>
      <Notes title="Refused" notes={refused} />
      <Notes title="Warnings" notes={warnings} />
      <Notes title="Ignored" notes={ignored} />
    </>
  );
}
