import { graphql, request } from '../api/graphql';
import type { Problem } from '../review/problem';
import { useViewer } from '../shell/viewer';
import { titleOfCase, type NamedCase } from '../test-cases/case-text';
import { Card } from '../ui/card';
import { counted, shortCanonical } from '../ui/format-text';
import { ConfirmButton } from '../ui/forms/confirm-button';
import { Field } from '../ui/forms/form';
import { Markdown } from '../ui/markdown';
import { Time } from '../ui/time';
import type { ChangeSet } from './change-set-query';

const WAIVE = graphql(`
  mutation Waive($id: ID!, $rule: String!, $reason: String!, $member: String) {
    waive(id: $id, rule: $rule, reason: $reason, member: $member) {
      id
    }
  }
`);
const WITHDRAW = graphql(`
  mutation WithdrawWaiver($id: ID!, $waiverId: ID!) {
    withdrawWaiver(id: $id, waiverId: $waiverId) {
      id
    }
  }
`);

const ReasonField = () => (
  <Field label="Reason" hint="It is kept with the release, and in the audit log.">
    <textarea name="reason" rows={3} required />
  </Field>
);

/** `all` are the problems of every gate: a waiver is of a rule, which may have other causes too. */
export function WaiveButton({
  id,
  problem,
  all,
}: {
  id: string;
  problem: Problem;
  all: Problem[];
}) {
  const { rule, flaws, message } = problem;
  const members = [...new Set(flaws.flatMap(({ artifact }) => artifact?.canonical ?? []))];
  const others = all.filter((it) => it.rule === rule && it !== problem).length;
  return (
    <ConfirmButton
      label={flaws.some(({ testCase }) => testCase !== null) ? 'Waive the whole rule' : 'Waive'}
      title={`Waive the rule ${rule}?`}
      verb="Waive the rule"
      isQuiet
      onConfirm={(entry) =>
        request(WAIVE, { id, rule, reason: entry('reason') ?? '', member: entry('member') })
      }
    >
      <blockquote className="excerpt">{message}</blockquote>
      <Field
        label="For"
        hint={
          others > 0
            ? `A waiver for all members also covers ${counted(others, 'other problem')} of this rule.`
            : undefined
        }
      >
        <select name="member" defaultValue={members.length === 1 ? members[0] : ''}>
          <option value="">All members</option>
          {members.map((canonical) => (
            <option key={canonical} value={canonical}>
              {shortCanonical(canonical)}
            </option>
          ))}
        </select>
      </Field>
      <ReasonField />
    </ConfirmButton>
  );
}

export const WaiveCaseButton = ({
  id,
  testCase,
  member,
}: {
  id: string;
  testCase: NamedCase;
  member: string | null;
}) => (
  <ConfirmButton
    label="Waive this case"
    title="Waive this test case?"
    verb="Waive the case"
    isQuiet
    onConfirm={(entry) =>
      request(WAIVE, { id, rule: `test:${testCase.name}`, reason: entry('reason') ?? '', member })
    }
  >
    <blockquote className="excerpt">{titleOfCase(testCase)}</blockquote>
    <p>It no longer blocks this release. Every other case must still pass.</p>
    <ReasonField />
  </ConfirmButton>
);

export function Waivers({ changeSet: { id, status, waivers } }: { changeSet: ChangeSet }) {
  const mayWithdraw = useViewer().may('waive') && status === 'open';
  return (
    <Card title="Waivers" flush>
      <ul className="rows notes" aria-label="Waivers">
        {waivers.map(({ id: waiverId, rule, reason, member, user, at }) => (
          <li key={waiverId}>
            <div className="row spread">
              <code>{rule}</code>
              {mayWithdraw && (
                <ConfirmButton
                  label="Withdraw"
                  title={`Withdraw the waiver of ${rule}?`}
                  verb="Withdraw"
                  tone="danger"
                  isQuiet
                  onConfirm={() => request(WITHDRAW, { id, waiverId })}
                >
                  <p>What it covers blocks the release again.</p>
                </ConfirmButton>
              )}
            </div>
            <Markdown text={reason} />
            <small>
              For {member === null ? 'all members' : shortCanonical(member)}, by {user},{' '}
              <Time at={at} />
            </small>
          </li>
        ))}
      </ul>
    </Card>
  );
}
