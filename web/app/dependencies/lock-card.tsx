import { Link } from 'react-router';
import { isReleased, pageOf, type ArtifactSummary } from '../api/artifact';
import { Badge } from '../ui/badge';
import { Card } from '../ui/card';
import { Copyable } from '../ui/copyable';
import { counted, shortCanonical } from '../ui/format-text';
import { useShowAll } from '../ui/hooks/use-show-all';
import { Time } from '../ui/time';
import { Warnings } from '../ui/warnings';
import { warningsOf, type Lock, type LockTarget } from './lock';

const SHORT_DIGEST = 8;

const STATUSES = Object.entries({
  resolved: 'stored here',
  'built-in': 'built in',
  external: 'external',
  missing: 'missing',
});

function summaryOf(targets: LockTarget[]): string {
  if (targets.length === 0) return 'This release refers to nothing else.';
  const shares = STATUSES.flatMap(([status, words]) => {
    const { length } = targets.filter(({ entry }) => entry.status === status);
    return length === 0 ? [] : `${length.toLocaleString('en')} ${words}`;
  });
  return `Its references are fixed for good, to ${counted(targets.length, 'target')}: ${shares.join(', ')}.`;
}

export const LockCard = ({ lock, targets }: { lock: Lock; targets: LockTarget[] }) => (
  <Card
    title="Lock"
    actions={
      <small>
        Written <Time at={lock.lockedAt} />
      </small>
    }
  >
    <p>{summaryOf(targets)}</p>
    {lock.reconstructed && (
      <p className="notice info">
        This release is older than locks, so an upgrade reconstructed its lock. A reference for
        which the release recorded no version is locked to what it meant at the upgrade.
      </p>
    )}
    <Copyable label="Lock digest (SHA-256)" text={lock.digest} />
    <Warnings warnings={warningsOf(lock)} />
  </Card>
);

export const NoLock = ({ artifact }: { artifact: ArtifactSummary }) => (
  <p className="muted">
    {isReleased(artifact) ? 'It was published elsewhere' : 'It is not released yet'}, so it has no
    lock: its references are bound afresh at each request.
  </p>
);

export const LockedRevisions = ({ of }: { of: LockTarget | undefined }) =>
  of?.revisions.map(({ revision, digest }) => (
    <small key={digest} className="locked">
      {revision !== null && `revision ${revision} · `}
      <code title={digest}>{digest.slice(0, SHORT_DIGEST)}</code>
    </small>
  ));

/** What the lock holds and the graph leaves out. */
export function AlsoLocked({
  targets,
  fhir,
}: {
  targets: Map<string, LockTarget>;
  fhir: ArtifactSummary['fhir'];
}) {
  const others = [...targets]
    .filter(([, { isFollowed }]) => !isFollowed)
    .sort(([, a], [, b]) => b.revisions.length - a.revisions.length);
  const { shown, more } = useShowAll(others, 5);
  if (others.length === 0) return null;
  return (
    <Card title={`${others.length.toLocaleString('en')} more in the lock`} flush>
      <ul className="rows" aria-label="More in the lock">
        {shown.map(([canonical, locked]) => {
          const { target, relation, status } = locked.entry;
          return (
            <li key={canonical} className="artifact-row">
              <div>
                {target?.id ? (
                  <Link to={pageOf({ fhir, resourceType: target.type, id: target.id })}>
                    {shortCanonical(canonical)}
                  </Link>
                ) : (
                  <span className="mono">{target?.url ?? canonical}</span>
                )}
                <p className="muted">
                  {relation === 'conforms-to' ? 'Used only to validate' : 'Only cited'}
                </p>
              </div>
              <div className="row binding">
                <span className="mono">{target?.version}</span>
                {status !== 'resolved' && <Badge of={status} />}
                <LockedRevisions of={locked} />
              </div>
            </li>
          );
        })}
      </ul>
      {more}
    </Card>
  );
}
