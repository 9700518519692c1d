import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { groupedBy } from '../../../../src/fhir/grouping';
import { isReleased, labelOf, pageOf } from '../../api/artifact';
import { useViewer } from '../../shell/viewer';
import { FailingCases, type CaseAction } from '../../test-cases/review/failing-cases';
import { Collapsible } from '../../ui/collapsible';
import { counted } from '../../ui/format-text';
import { useShowAll } from '../../ui/hooks/use-show-all';
import { anchorOfThread } from '../address';
import { GateReason } from './gate-reason';
import type { Flaw, Problem } from './readiness';

// A thread's id helps a program, but a person knows the thread by its text.
const THREAD_ID = / \([\da-f-]{36}\)(?=[^"]*$)/;
/** The link beside it names the artifact. */
const PLACE = /^In \w+\/\S+(?: \(\S+\))?: /;

/** The next step says who may approve. */
const WHO_APPROVES = / A reviewer other than its author .*$/;

/** The view in which a flaw is seen or mended. */
function pageOfFlaw(
  { artifact, position }: Flaw,
  rule: string,
  mayEdit: boolean,
): string | undefined {
  if (artifact === null) return undefined;
  if (position && rule.startsWith('cql-')) return `${pageOf(artifact, 'cql')}#L${position.line}`;
  const isAboutReference = rule.endsWith('-dependency') || rule === 'ambiguous-name';
  if (isAboutReference) return pageOf(artifact, 'dependencies');
  return pageOf(artifact, mayEdit && !isReleased(artifact) ? 'edit' : '');
}

function FlawView({ flaw, rule, isOnReview }: { flaw: Flaw; rule: string; isOnReview: boolean }) {
  const { text, artifact, thread } = flaw;
  const { may } = useViewer();
  if (thread) {
    const words = text.replace(THREAD_ID, '').replace(/( on \w+\/[^"]*)?\.$/, '');
    return <p>{isOnReview ? <Link to={`#${anchorOfThread(thread.id)}`}>{words}</Link> : words}</p>;
  }
  const page = pageOfFlaw(flaw, rule, may('edit'));
  return (
    <>
      {artifact && page && (
        <p>
          <Link to={page}>{labelOf(artifact)}</Link> <small>{artifact.resourceType}</small>
        </p>
      )}
      <GateReason text={page ? text.replace(PLACE, '') : text.replace(WHO_APPROVES, '')} />
    </>
  );
}

interface Props {
  problem: Problem;
  /** Whether this is the review's own page, where the threads are. */
  isOnReview: boolean;
  /** Its rule has so few problems that its test cases are listed at once. */
  hasFew: boolean;
  action?: ReactNode;
  actionForCase?: CaseAction;
}

function Flaws({ problem: { rule, flaws }, isOnReview }: Props) {
  const { shown, more } = useShowAll(flaws, 10);
  return (
    <>
      <ul className="remarks">
        {shown.map((flaw) => (
          <li key={flaw.text}>
            <FlawView flaw={flaw} rule={rule} isOnReview={isOnReview} />
          </li>
        ))}
      </ul>
      {more}
    </>
  );
}

/** All the flaws of one cause, told once. */
export function ProblemView(props: Props) {
  const { problem, isOnReview, hasFew, action, actionForCase } = props;
  const { rule, count, flaws } = problem;
  const cases = flaws.flatMap(({ testCase: name, text, artifact }) =>
    name !== null && artifact ? { name, text, artifact } : [],
  );
  if (cases.length > 0)
    return [...groupedBy(cases, ({ artifact }) => pageOf(artifact))].map(
      ([page, alike]) =>
        alike[0] && (
          <FailingCases
            key={page}
            artifact={alike[0].artifact}
            isErrored={rule === 'test-errored'}
            cases={alike}
            isOpen={hasFew}
            actionFor={actionForCase}
          />
        ),
    );
  const [first] = flaws;
  return (
    <div className="problem">
      <div>
        {first && flaws.length === 1 ? (
          <FlawView flaw={first} rule={rule} isOnReview={isOnReview} />
        ) : (
          <Collapsible title={`${first?.cause ?? counted(count, 'place')} (${count})`}>
            <Flaws {...props} />
          </Collapsible>
        )}
      </div>
      {action}
    </div>
  );
}
