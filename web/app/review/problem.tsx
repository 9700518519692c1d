import type { ResultOf } from 'gql.tada';
import { useState, type ReactNode } from 'react';
import { graphql } from '../api/graphql';
import { useShowAll } from '../ui/hooks/use-show-all';
import { GateReason } from './gate-reason';

export const PROBLEM = graphql(`
  fragment ProblemFields on Problem {
    rule
    count
    message
    waivable
    flaws {
      text
      artifact {
        canonical
      }
    }
  }
`);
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

/** All the flaws of one cause, told once. */
export function ProblemView({ problem, action }: { problem: Problem; action?: ReactNode }) {
  const { rule, count, message, flaws } = problem;
  const [showsPlaces, setShowsPlaces] = useState(false);
  return (
    <div className="problem">
      {!UNNAMED_RULES.includes(rule) && (
        <div className="row">
          <code>{rule}</code>
          {count > 1 && <span className="badge">{count.toLocaleString('en')}</span>}
          {action}
        </div>
      )}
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
    </div>
  );
}
