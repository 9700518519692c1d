import type { ResultOf } from 'gql.tada';
import { useState, type ReactNode } from 'react';
import { groupedBy } from '../../../src/fhir/grouping';
import { ARTIFACT_SUMMARY, pageOf } from '../api/artifact';
import { graphql } from '../api/graphql';
import { FailingCases, type CaseAction } from '../test-cases/review/failing-cases';
import { useShowAll } from '../ui/hooks/use-show-all';
import { GateReason } from './gate-reason';

export const PROBLEM = graphql(
  `
    fragment ProblemFields on Problem {
      rule
      count
      message
      waivable
      flaws {
        text
        testCase
        artifact {
          ...ArtifactSummary
          canonical
        }
      }
    }
  `,
  [ARTIFACT_SUMMARY],
);
export type Problem = ResultOf<typeof PROBLEM>;

/** The gate's own title says as much. */
const UNNAMED_RULES = ['approvals', 'changes-requested', 'open-thread'];

function Places({ flaws }: Pick<Problem, 'flaws'>) {
  const { shown, more } = useShowAll(flaws, 10);
  return (
    <>
      <ul className="remarks">
        {shown.map(({ text }) => (
          <li key={text}>
            <GateReason text={text} />
          </li>
        ))}
      </ul>
      {more}
    </>
  );
}

function Reason({ message, flaws }: Problem) {
  const [showsPlaces, setShowsPlaces] = useState(false);
  return (
    <>
      <GateReason text={message} />
      {flaws.length > 1 && (
        <button
          type="button"
          className="link"
          aria-expanded={showsPlaces}
          onClick={() => setShowsPlaces(!showsPlaces)}
        >
          {showsPlaces ? 'Hide' : 'Show'} the {flaws.length.toLocaleString('en')} places
        </button>
      )}
      {showsPlaces && <Places flaws={flaws} />}
    </>
  );
}

interface Props {
  problem: Problem;
  action?: ReactNode;
  actionForCase?: CaseAction;
}

/** All the flaws of one cause, told once. */
export function ProblemView({ problem, action, actionForCase }: Props) {
  const { rule, count, flaws } = problem;
  const cases = flaws.flatMap(({ testCase: name, text, artifact }) =>
    name !== null && artifact ? { name, text, artifact } : [],
  );
  return (
    <div className="problem">
      {!UNNAMED_RULES.includes(rule) && (
        <div className="row">
          <code>{rule}</code>
          {count > 1 && <span className="badge">{count.toLocaleString('en')}</span>}
          {action}
        </div>
      )}
      {cases.length === 0 && <Reason {...problem} />}
      {[...groupedBy(cases, ({ artifact }) => pageOf(artifact))].map(
        ([page, alike]) =>
          alike[0] && (
            <FailingCases
              key={page}
              artifact={alike[0].artifact}
              isErrored={rule === 'test-errored'}
              cases={alike}
              actionFor={actionForCase}
            />
          ),
      )}
    </div>
  );
}
