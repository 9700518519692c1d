import { useState, type ReactNode } from 'react';
import type { ChangedSuite } from '../test-cases/review/case-changes-query';
import { Badge } from '../ui/badge';
import { BreakableName } from '../ui/breakable-name';
import { Card } from '../ui/card';
import { counted } from '../ui/format-text';
import { useGrowingPage } from '../ui/hooks/use-growing-page';
import { Empty } from '../ui/loading-states';
import type { ChangeSet, Example, Member } from './change-set-query';
import { ExampleChanges, MemberChanges } from './member-changes';

/** So many changed members are loaded with the page. Any other waits until it is unfolded. */
const OPEN_AT_FIRST = 8;
const ROWS_AT_A_TIME = 50;
const LONGEST_OPEN_LIST = 10;

/** A `details` that makes its content only once it has been opened. */
function Fold({
  className,
  summary,
  isOpenAtFirst,
  children,
}: {
  className: string;
  summary: ReactNode;
  isOpenAtFirst: boolean;
  children: ReactNode;
}) {
  const [startsOpen] = useState(isOpenAtFirst);
  const [wasOpened, setOpened] = useState(isOpenAtFirst);
  return (
    <details
      className={className}
      open={startsOpen}
      onToggle={({ currentTarget }) => currentTarget.open && setOpened(true)}
    >
      <summary>{summary}</summary>
      {wasOpened && children}
    </details>
  );
}

interface ListProps {
  id: string;
  changedSuites: ChangedSuite[];
}

function Row({
  id,
  changedSuites,
  entry,
  isOpen,
}: ListProps & { entry: Member | Example; isOpen: boolean }) {
  const { canonical, type, change } = entry;
  const changedCases = changedSuites.find((it) => it.canonical === canonical)?.caseChanges.length;
  const artifact = 'artifact' in entry ? entry.artifact : undefined;
  const name =
    artifact?.title ?? artifact?.name ?? canonical.replace(/\|.*/, '').replace(/.*\//, '');
  return (
    <Fold
      className="member"
      isOpenAtFirst={isOpen}
      summary={
        <>
          <span className="member-name">
            <strong>
              <BreakableName name={name} />
            </strong>{' '}
            <span className="muted">{type}</span>
          </span>
          <span className="row">
            {changedCases && change !== 'added' && (
              <span className="badge info">
                {counted(changedCases, 'test case differs', 'test cases differ')}
              </span>
            )}
            {artifact?.version && <span className="mono">{artifact.version}</span>}
            <Badge of={change} />
          </span>
        </>
      }
    >
      {artifact ? (
        <MemberChanges
          id={id}
          canonical={canonical}
          change={change}
          hasCaseChanges={changedCases !== undefined}
        />
      ) : (
        <ExampleChanges id={id} canonical={canonical} />
      )}
    </Fold>
  );
}

function Rows({ entries, ...list }: ListProps & { entries: (Member | Example)[] }) {
  const { first, moreOf } = useGrowingPage(ROWS_AT_A_TIME);
  const shown = entries.slice(0, first);
  return (
    <>
      {shown.map((entry, index) => (
        <Row
          key={entry.canonical}
          {...list}
          entry={entry}
          isOpen={'artifact' in entry && entry.change === 'changed' && index < OPEN_AT_FIRST}
        />
      ))}
      {moreOf(shown.length, entries.length)}
    </>
  );
}

export function Members({
  changeSet: { id, members, examples },
  changedSuites,
}: {
  changeSet: ChangeSet;
  changedSuites: ChangedSuite[];
}) {
  const having = (change: string) => members.filter((it) => it.change === change);
  const [changed, added, following] = [having('changed'), having('added'), having('follows')];
  const groups = [
    {
      title: 'changed',
      hint: 'They differ from their last release.',
      entries: changed,
      isOpen: true,
    },
    {
      title: 'added',
      hint: 'They have no release here yet.',
      entries: added,
      isOpen: changed.length === 0 || added.length <= LONGEST_OPEN_LIST,
    },
    {
      title: 'following',
      hint: following.some(({ canonical }) =>
        changedSuites.some((it) => it.canonical === canonical),
      )
        ? 'They need a changed member. Only their test cases differ.'
        : 'Unchanged, but they need a changed member.',
      entries: following,
    },
    {
      title: 'vendored',
      hint: 'Published by others, and kept as they are.',
      entries: having('vendored'),
    },
    {
      title: examples.length === 1 ? 'example' : 'examples',
      hint: 'Resources that are no artifacts.',
      entries: examples,
    },
  ].filter(({ entries }) => entries.length > 0);
  return (
    <Card
      title="Members"
      actions={<span className="badge">{members.length.toLocaleString('en')}</span>}
      flush
    >
      {groups.length === 0 && (
        <Empty title="It has no members">
          Add a draft with <code>canonry add {id} CANONICAL</code>.
        </Empty>
      )}
      {groups.map(({ title, hint, entries, isOpen = false }) => (
        <Fold
          key={title}
          className="member-group"
          isOpenAtFirst={isOpen}
          summary={
            <>
              <strong>
                {entries.length.toLocaleString('en')} {title}
              </strong>{' '}
              <small>{hint}</small>
            </>
          }
        >
          <Rows id={id} changedSuites={changedSuites} entries={entries} />
        </Fold>
      ))}
    </Card>
  );
}
