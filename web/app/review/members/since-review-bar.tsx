import { Link } from 'react-router';
import { Time } from '../../ui/time';
import type { Review } from '../review-query';
import type { SinceReview } from './since-review';

export const SINCE = 'my-review';

const ACTIONS: Record<string, string | undefined> = {
  approve: 'you approved',
  'request-changes': 'you requested changes',
  comment: 'your first comment',
};

const Listed = ({ lead, items }: { lead: string; items: string[] }) =>
  items.length > 0 && (
    <div>
      {lead}
      <ul>
        {items.map((item) => (
          <li key={item} className="mono">
            {item}
          </li>
        ))}
      </ul>
    </div>
  );

/** What has no member to show it. */
export const OtherChanges = ({ since }: { since: SinceReview }) =>
  since.removed.length + since.addedExternals.length + since.removedExternals.length > 0 && (
    <div className="notice warn">
      <Listed lead="No longer members:" items={since.removed} />
      <Listed lead="Newly declared to be kept elsewhere:" items={since.addedExternals} />
      <Listed lead="No longer declared to be kept elsewhere:" items={since.removedExternals} />
    </div>
  );

interface Props {
  last: NonNullable<Review['sinceMyReview']>;
  isNarrowed: boolean;
}

/** Says that something has changed since the viewer's last review, and switches between the views. */
export function SinceReviewBar({ last: { action, at }, isNarrowed }: Props) {
  const since = (
    <>
      since {ACTIONS[action] ?? 'you reviewed it'}, <Time at={at} />.
    </>
  );
  return (
    <div className="notice info row spread">
      <span>
        {isNarrowed ? 'This is only what has changed' : 'It has changed'} {since}
      </span>
      <Link
        className="button"
        to={{ search: isNarrowed ? '' : `?since=${SINCE}`, hash: '#changes' }}
      >
        {isNarrowed ? 'Show all changes' : 'What changed since I last reviewed'}
      </Link>
    </div>
  );
}
