import { Link } from 'react-router';
import { pageOfChangeSet } from '../change-sets/address';
import { Collapsible } from '../ui/collapsible';
import { DescriptionList } from '../ui/description-list';
import { counted, shortCanonical } from '../ui/format-text';
import { Time } from '../ui/time';
import type { Signature } from './signature-query';

interface Props {
  signature: Signature;
}

const OUTCOMES = ['passed', 'failed', 'errored', 'unchecked'] as const;

const testsInWords = (tests: NonNullable<Signature['tests']>): string =>
  OUTCOMES.filter((outcome) => tests[outcome] > 0)
    .map((outcome) => `${tests[outcome].toLocaleString('en')} ${outcome}`)
    .join(', ') || 'None ran';

/** A caller who may not read reviews is given the count, and no names. */
function Approvers({ signature: { approvals, approvalCount } }: Props) {
  if (!approvalCount) return 'Nobody';
  if (approvals === null) return counted(approvalCount, 'reviewer');
  return (
    <ul className="approvers" aria-label="Approvals">
      {approvals.map(({ user, at, byNewToken }) => (
        <li key={user}>
          <strong>{user}</strong> {byNewToken && <span className="badge warn">New token</span>}
          <small className="block">
            <Time at={at} />
          </small>
        </li>
      ))}
    </ul>
  );
}

const Waivers = ({ waivers }: { waivers: NonNullable<Signature['waivers']> }) => (
  <Collapsible title="What was waived">
    <ul className="remarks notes" aria-label="Signed waivers">
      {waivers.map(({ rule, reason, artifact, user, at }, index) => (
        <li key={index}>
          <code>{rule}</code> in {artifact ? shortCanonical(artifact) : 'every member'}
          <p>{reason}</p>
          <small>
            {user}, <Time at={at} />
          </small>
        </li>
      ))}
    </ul>
  </Collapsible>
);

/** What a release that was signed here rested on. */
export function SignedReview({ signature }: Props) {
  const { approvals, releasedBy, time, team, changeSet, tests, waiverCount, waivers } = signature;
  const flagged = approvals?.filter(({ byNewToken }) => byNewToken) ?? [];
  return (
    <>
      <DescriptionList
        of={{
          'Approved by': <Approvers signature={signature} />,
          'Released by': releasedBy,
          Released: time && <Time at={time} />,
          Team: team,
          'Part of': changeSet !== null && (
            <Link to={pageOfChangeSet(String(changeSet))}>Change set {changeSet}</Link>
          ),
          'Test cases': tests && testsInWords(tests),
          Waivers: waiverCount ? waiverCount.toLocaleString('en') : 'None',
        }}
      />
      {flagged.map(({ user }) => (
        <p key={user} className="notice warn notes">
          The admin who released this made the token that <strong>{user}</strong> approved with,
          after the review began. That approval may be the admin's own.
        </p>
      ))}
      {approvals === null && !!signature.flaggedCount && (
        <p className="notice warn notes">
          The admin who released this made the token of{' '}
          {counted(signature.flaggedCount, 'reviewer')} after the review began, and so may have
          given that approval.
        </p>
      )}
      {!!waivers?.length && <Waivers waivers={waivers} />}
    </>
  );
}
