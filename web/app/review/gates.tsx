import type { ResultOf } from 'gql.tada';
import { useEffect, type ReactNode } from 'react';
import { addressOf, type ArtifactSummary } from '../api/artifact';
import { graphql } from '../api/graphql';
import { useGraphqlQuery } from '../api/queries';
import type { CaseAction } from '../test-cases/review/failing-cases';
import { Collapsible } from '../ui/collapsible';
import { counted } from '../ui/format-text';
import { useShowAll } from '../ui/hooks/use-show-all';
import { Loaded } from '../ui/loading-states';
import { Warnings } from '../ui/warnings';
import { PROBLEM, ProblemView, type Problem } from './problem';

export const READINESS = graphql(
  `
    fragment Readiness on Review {
      gates {
        name
        met
        message
        causes {
          ...ProblemFields
        }
        waived {
          ...ProblemFields
        }
      }
      warnings
      externals
    }
  `,
  [PROBLEM],
);
// On their own, since they compile the CQL and can take far longer than the rest of a review.
const GATES = graphql(
  `
    query Gates($fhir: FhirRelease, $type: String!, $id: ID!) {
      artifact(fhir: $fhir, type: $type, id: $id) {
        review {
          ...Readiness
        }
      }
    }
  `,
  [READINESS],
);
type Readiness = ResultOf<typeof READINESS>;
type Gate = Readiness['gates'][number];

interface Actions {
  actionFor?: (problem: Problem) => ReactNode;
  actionForCase?: CaseAction;
}

const TITLES: Record<string, string | undefined> = {
  approvals: 'Approved',
  threads: 'Threads resolved',
  validity: 'Valid',
  dependencies: 'Dependencies released',
  tests: 'Test cases pass',
};

// A thread's id helps a program, but a person knows the thread by its text.
const THREAD_ID = / \([\da-f-]{36}\)(?=[^"]*$)/;

const forPeople = (problem: Problem): Problem =>
  problem.rule === 'open-thread'
    ? { ...problem, message: problem.message.replace(THREAD_ID, '').replace(/\.$/, '') }
    : problem;

function GateItem({ gate, actionFor, actionForCase }: Actions & { gate: Gate }) {
  const { name, met, message, causes, waived } = gate;
  const { shown, more } = useShowAll(causes, 3);
  const waivedCount = waived.reduce((sum, { count }) => sum + count, 0);
  return (
    <li className={met ? 'gate met' : 'gate'}>
      <span className="tick" role="img" aria-label={met ? 'Met' : 'Not met'} />
      <div>
        <strong>{TITLES[name] ?? name}</strong>
        {met && <p className="muted">{message}</p>}
        {name === 'threads' && !met && (
          <p className="muted">{counted(causes.length, 'thread is', 'threads are')} still open.</p>
        )}
        {shown.map((problem) => (
          <ProblemView
            key={problem.message}
            problem={forPeople(problem)}
            action={actionFor?.(problem)}
            actionForCase={actionForCase}
          />
        ))}
        {more}
        {waived.length > 0 && (
          <Collapsible title={`${waivedCount.toLocaleString('en')} waived`}>
            {waived.map((problem) => (
              <ProblemView key={problem.message} problem={problem} />
            ))}
          </Collapsible>
        )}
      </div>
    </li>
  );
}

function Externals({ urls }: { urls: string[] }) {
  const { shown, more } = useShowAll(urls, 15);
  return (
    <div className="externals">
      <Collapsible title={counted(urls.length, 'declared external')} isOpen={urls.length <= 3}>
        <p className="muted">
          Not stored here, and not checked. The gate passes what is declared to be kept elsewhere.
        </p>
        <ul className="remarks" aria-label="Declared externals">
          {shown.map((url) => (
            <li key={url} className="mono">
              {url}
            </li>
          ))}
        </ul>
        {more}
      </Collapsible>
    </div>
  );
}

const WarningsAndExternals = ({ of: { warnings, externals } }: { of: Readiness }) =>
  warnings.length + externals.length > 0 && (
    <div className="gate-notes ruled">
      {warnings.length > 0 && (
        <h3>
          {counted(warnings.length, 'warning')}
          <small className="block">A warning does not stop the release.</small>
        </h3>
      )}
      <Warnings warnings={warnings} />
      {externals.length > 0 && <Externals urls={externals} />}
    </div>
  );

export const GateList = ({ of: readiness, ...actions }: Actions & { of: Readiness }) => (
  <>
    <ul className="gates" aria-label="Release gates">
      {readiness.gates.map((gate) => (
        <GateItem key={gate.name} gate={gate} {...actions} />
      ))}
    </ul>
    <WarningsAndExternals of={readiness} />
  </>
);

/** Tells a Release dialog which gates are unmet, each time that they are loaded. */
export function useUnmetGates(
  readiness: Readiness | undefined,
  onUnmet?: (names: string[]) => void,
) {
  const gates = readiness?.gates;
  useEffect(() => {
    onUnmet?.(gates?.filter(({ met }) => !met).map(({ name }) => name) ?? []);
  }, [gates]);
}

export function Gates({
  artifact,
  onUnmet,
}: {
  artifact: ArtifactSummary;
  onUnmet?: (names: string[]) => void;
}) {
  const loaded = useGraphqlQuery(GATES, addressOf(artifact));
  const review = loaded.data?.artifact?.review;
  useUnmetGates(review, onUnmet);
  return (
    <Loaded from={loaded} label="Checking…">
      {() => review && <GateList of={review} />}
    </Loaded>
  );
}
