import { groupedBy } from '../../../../../src/fhir/grouping';
import { SystemName } from '../../../codes/code-list';
import { Badge, toneOf } from '../../../ui/badge';
import { Card } from '../../../ui/card';
import { counted } from '../../../ui/format-text';
import { useGrowingPage } from '../../../ui/hooks/use-growing-page';
import { RuleText } from '../rule-text';
import type { CodeChange, ValueSetChanges } from './code-changes';
import './code-changes.css';

/** The codes of one system that changed in one way. */
function Codes({ codes }: { codes: CodeChange[] }) {
  const { first, moreOf } = useGrowingPage(codes.length > 200 ? 100 : 15);
  const shown = codes.slice(0, first);
  return (
    <>
      <ul>
        {shown.map(({ kind, code, display, remark }) => (
          <li key={code} className={kind}>
            <span className="unseen">{kind}: </span>
            <code>{code}</code>
            <span>
              {display} {remark && <small>({remark})</small>}
            </span>
          </li>
        ))}
      </ul>
      {moreOf(shown.length, codes.length)}
    </>
  );
}

export function CodeChangesCard({ changes }: { changes: ValueSetChanges }) {
  const { codes, rules, versions, unchanged } = changes;
  const byKind = (some: CodeChange[]) => [...groupedBy(some, ({ kind }) => kind)];
  return (
    <Card
      title="Codes"
      actions={
        <>
          {byKind(codes).map(([kind, { length }]) => (
            <span key={kind} className={`badge ${toneOf(kind)}`}>
              {length.toLocaleString('en')} {kind}
            </span>
          ))}
          {unchanged > 0 && <small>{counted(unchanged, 'code stays', 'codes stay')}</small>}
        </>
      }
      flush
    >
      <div className="code-changes">
        {codes.length + rules.length === 0 && <p className="muted">No code is added or removed.</p>}
        {rules.map(({ kind, isExclusion, rule }, index) => (
          <p key={index}>
            <Badge of={kind} />{' '}
            <RuleText rule={rule} verb={isExclusion ? 'Excludes' : 'Includes'} />
          </p>
        ))}
        {rules.length > 0 && (
          <p className="muted">
            The codes that a rule picks are listed only if an expansion has them.
          </p>
        )}
        {[...groupedBy(codes, ({ system }) => system)].map(([system, own]) => (
          <div key={system}>
            <h3>
              <SystemName system={system || undefined} />
            </h3>
            {byKind(own).map(([kind, alike]) => (
              <Codes key={kind} codes={alike} />
            ))}
          </div>
        ))}
        {versions.map(({ system, before, after }) => (
          <p key={system} className="muted">
            The codes of <SystemName system={system || undefined} /> are now from{' '}
            {after.join(', ') || 'no named version'}, and were from{' '}
            {before.join(', ') || 'no named version'}.
          </p>
        ))}
      </div>
    </Card>
  );
}
