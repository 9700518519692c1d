import { useMemo } from 'react';
import { Link } from 'react-router';
import {
  detailOf,
  EXAMPLES,
  groupNotes,
  type NoteGroup,
} from '../../../src/fhir/files/note-groups';
import { Card } from '../ui/card';
import { useShowAll } from '../ui/hooks/use-show-all';
import type { Report } from './upload';

function Group({ group }: { group: NoteGroup }) {
  const { cause, notes, nextStep } = group;
  const { shown, more } = useShowAll(notes, EXAMPLES);
  return (
    <li>
      <p>
        <strong>{notes.length.toLocaleString('en')} times:</strong> {cause}
      </p>
      {nextStep && <p className="muted">{nextStep}</p>}
      {shown.map((note, index) => (
        <p key={index}>
          <span className="mono">{note.file}</span>{' '}
          <span className="muted">{detailOf(group, note)}</span>
        </p>
      ))}
      {more}
    </li>
  );
}

function Notes({ title, notes }: { title: string; notes: Report['refused'] }) {
  const { groups, rest } = useMemo(() => groupNotes(notes), [notes]);
  const { shown, more } = useShowAll(rest, 10);
  if (notes.length === 0) return null;
  return (
    <Card title={`${title} (${notes.length})`} flush>
      <ul className="rows notes">
        {groups.map((group) => (
          <Group key={group.cause} group={group} />
        ))}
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
