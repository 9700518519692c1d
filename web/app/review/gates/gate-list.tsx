import { useEffect, type ReactNode } from 'react';
import { Link } from 'react-router';
import { groupedBy } from '../../../../src/fhir/grouping';
import { useViewer } from '../../shell/viewer';
import type { CaseAction } from '../../test-cases/review/failing-cases';
import { Collapsible } from '../../ui/collapsible';
import { counted } from '../../ui/format-text';
import { useShowAll } from '../../ui/hooks/use-show-all';
import { Loaded } from '../../ui/loading-states';
import { Warnings } from '../../ui/warnings';
import type { Subject } from '../subject';
import { CoveredReferences } from './externals';
import { ProblemView } from './problem';
import { unmetIn, useReadiness, type Gate, type Problem, type Readiness } from './readiness';
import { wordsOfRule } from './rule-words';
import './gates.css';

/** What only a change set offers. */
export interface GateActions {
  /** For all the problems of one rule. */
  forRule?: (problems: Problem[]) => ReactNode;
  forProblem?: (problem: Problem) => ReactNode;
  forCase?: CaseAction;
}

interface Options {
  isOnReview: boolean;
  actions?: GateActions;
}

const TITLES: Record<string, string | undefined> = {
  approvals: 'Approved',
  threads: 'Threads resolved',
  validity: 'Valid',
  dependencies: 'Dependencies released',
  tests: 'Test cases pass',
};

const countOf = (problems: Problem[]): number => problems.reduce((sum, it) => sum + it.count, 0);

interface RuleProps extends Options {
  rule: string;
  problems: Problem[];
  showsNextStep: boolean;
}

/** The problems of one rule: what they are, where they are, and what to do. */
function RuleProblems({ rule, problems, showsNextStep, isOnReview, actions }: RuleProps) {
  const mayImport = useViewer().may('import');
  const { name, nextStep } = wordsOfRule(rule);
  const { shown, more } = useShowAll(problems, 4);
  return (
    <div className={name ? 'rule named' : 'rule'}>
      {name && (
        <div className="row">
          <strong>{name}</strong>
          <span className="badge">{countOf(problems).toLocaleString('en')}</span>
          <code className="muted">{rule}</code>
          {actions?.forRule?.(problems)}
        </div>
      )}
      {shown.map((problem) => (
        <ProblemView
          key={problem.flaws[0]?.text}
          problem={problem}
          isOnReview={isOnReview}
          hasFew={countOf(problems) <= 5}
          action={actions?.forProblem?.(problem)}
          actionForCase={actions?.forCase}
        />
      ))}
      {more}
      {showsNextStep && (
        <p className="next-step">
          <strong>Next:</strong> {nextStep}{' '}
          {rule === 'missing-dependency' && mayImport && <Link to="/import">Go to Import</Link>}
        </p>
      )}
    </div>
  );
}

function Rules({ of, isWaived, ...options }: Options & { of: Problem[]; isWaived?: boolean }) {
  const groups = [...groupedBy(of, ({ rule }) => rule)];
  const steps = groups.map(([rule]) => wordsOfRule(rule).nextStep);
  return groups.map(([rule, problems], index) => (
    <RuleProblems
      key={rule}
      rule={rule}
      problems={problems}
      showsNextStep={!isWaived && steps[index] !== steps[index + 1]}
      {...options}
    />
  ));
}

function GateItem({ gate, ...options }: Options & { gate: Gate }) {
  const { name, met, message, causes, waived } = gate;
  const open = `${counted(causes.length, 'thread is', 'threads are')} still open.`;
  const summary = met ? message : name === 'threads' && open;
  return (
    <li className={met ? 'gate met' : 'gate'}>
      <span className="tick" role="img" aria-label={met ? 'Met' : 'Not met'} />
      <div>
        <div className="gate-title">
          <strong>{TITLES[name] ?? name}</strong>
          {!met && <span className="badge warn">Not yet</span>}
          {summary && <small>{summary}</small>}
        </div>
        <Rules of={causes} {...options} />
        {waived.length > 0 && (
          <Collapsible title={`${countOf(waived).toLocaleString('en')} waived`}>
            <Rules of={waived} isWaived isOnReview={options.isOnReview} />
          </Collapsible>
        )}
      </div>
    </li>
  );
}

export const GateList = ({ of: { gates, warnings }, ...options }: Options & { of: Readiness }) => (
  <>
    <ul className="gates" aria-label="Release gates">
      {gates.map((gate) => (
        <GateItem key={gate.name} gate={gate} {...options} />
      ))}
    </ul>
    {warnings.length > 0 && (
      <div className="gate-notes ruled">
        <h3>
          {counted(warnings.length, 'warning')} <small>A warning does not stop the release.</small>
        </h3>
        <Warnings warnings={warnings} />
      </div>
    )}
  </>
);

/** For a Release dialog, which checks the gates itself, and is told which are unmet. */
export function GatesOfRelease({
  subject,
  onUnmet,
}: {
  subject: Subject;
  onUnmet: (names: string[]) => void;
}) {
  const loaded = useReadiness(subject);
  const { data } = loaded;
  useEffect(() => onUnmet(data ? unmetIn(data).map(({ name }) => name) : []), [data]);
  return (
    <Loaded from={loaded} label="Checking…">
      {(readiness) =>
        readiness && (
          <>
            <GateList of={readiness} isOnReview={false} />
            <CoveredReferences urls={readiness.externals} />
          </>
        )
      }
    </Loaded>
  );
}
