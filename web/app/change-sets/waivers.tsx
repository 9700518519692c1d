import type { ArtifactSummary } from '../api/artifact';
import { graphql, request } from '../api/graphql';
import type { Problem } from '../review/gates/readiness';
import { wordsOfRule } from '../review/gates/rule-words';
import { useViewer } from '../shell/viewer';
import { titleOfCase, type NamedCase } from '../test-cases/case-text';
import { CaseLink, useNamedCases } from '../test-cases/review/case-links';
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

/** A rule that starts so names one test case. */
const CASE_RULE = 'test:';

const ReasonField = () => (
  <Field label="Reason" hint="It is kept with the release, and in the audit log.">
    <textarea name="reason" rows={3} required />
  </Field>
);

/** `problems` are all those of one rule. */
export function WaiveButton({ id, problems }: { id: string; problems: Problem[] }) {
  const rule = problems[0]?.rule ?? '';
  const flaws = problems.flatMap((problem) => problem.flaws);
  const members = [...new Set(flaws.flatMap(({ artifact }) => artifact?.canonical ?? []))];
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
      <blockquote className="excerpt">
        {wordsOfRule(rule).name}, in {counted(flaws.length, 'place')}. {flaws[0]?.text}
      </blockquote>
      <Field label="For" hint="It covers every problem of this rule there, later ones too.">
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
      request(WAIVE, { id, rule: CASE_RULE + testCase.name, reason: entry('reason') ?? '', member })
    }
  >
    <blockquote className="excerpt">{titleOfCase(testCase)}</blockquote>
    <p>It no longer blocks this release. Every other case must still pass.</p>
    <ReasonField />
  </ConfirmButton>
);

function WaivedCase({ artifact, name }: { artifact: ArtifactSummary; name: string }) {
  return <CaseLink artifact={artifact} of={useNamedCases(artifact)(name)} />;
}

function Waived({ rule, artifact }: { rule: string; artifact: ArtifactSummary | undefined }) {
  if (!rule.startsWith(CASE_RULE))
    return (
      <span>
        <strong>{wordsOfRule(rule).name}</strong> <code className="muted">{rule}</code>
      </span>
    );
  const name = rule.slice(CASE_RULE.length);
  return (
    <span className="row">
      <strong>The test case</strong>
      {artifact ? <WaivedCase artifact={artifact} name={name} /> : name}
    </span>
  );
}

export function Waivers({ changeSet: { id, status, waivers, members } }: { changeSet: ChangeSet }) {
  const mayWithdraw = useViewer().may('waive') && status === 'open';
  return (
    <Card title="Waivers" flush>
      <ul className="rows notes" aria-label="Waivers">
        {waivers.map(({ id: waiverId, rule, reason, member, user, at }) => (
          <li key={waiverId}>
            <div className="row spread">
              <Waived
                rule={rule}
                artifact={members.find((it) => it.canonical === member)?.artifact}
              />
              {mayWithdraw && (
                <ConfirmButton
                  label="Withdraw"
                  title="Withdraw this waiver?"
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
