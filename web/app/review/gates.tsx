import type { ResultOf } from 'gql.tada';
import { useEffect } from 'react';
import { addressOf, type ArtifactSummary } from '../api/artifact';
import { graphql } from '../api/graphql';
import { useGraphqlQuery } from '../api/queries';
import { Collapsible } from '../ui/collapsible';
import { counted } from '../ui/format-text';
import { useShowAll } from '../ui/hooks/use-show-all';
import { Loaded } from '../ui/loading-states';
import { Warnings } from '../ui/warnings';
import { GateReason } from './gate-reason';

// On their own, since they compile the CQL and can take far longer than the rest of a review.
const GATES = graphql(`
  query Gates($fhir: FhirRelease, $type: String!, $id: ID!) {
    artifact(fhir: $fhir, type: $type, id: $id) {
      review {
        gates {
          name
          met
          message
          problems
        }
        warnings
        externals
      }
    }
  }
`);
type Readiness = NonNullable<ResultOf<typeof GATES>['artifact']>['review'];
type Gate = Readiness['gates'][number];

const TITLES: Record<string, string | undefined> = {
  approvals: 'Approved',
  threads: 'Threads resolved',
  validity: 'Valid',
  dependencies: 'Dependencies released',
};

function reasonsOf({ name, met, message, problems }: Gate): string[] {
  if (met) return [message];
  // Each thread's id helps a program, but here the threads themselves are in sight.
  return name === 'threads'
    ? [`${counted(problems.length, 'thread is', 'threads are')} still open.`]
    : problems;
}

function GateItem({ gate }: { gate: Gate }) {
  const { name, met } = gate;
  const { shown, more } = useShowAll(reasonsOf(gate), 2);
  return (
    <li className={met ? 'gate met' : 'gate'}>
      <span className="tick" role="img" aria-label={met ? 'Met' : 'Not met'} />
      <div>
        <strong>{TITLES[name] ?? name}</strong>
        {shown.map((text) => (
          <GateReason key={text} text={text} />
        ))}
        {more}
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
          Not stored here, and not checked. The gate passes what this server declares to be kept
          elsewhere.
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

export function Gates({
  artifact,
  onUnmet,
}: {
  artifact: ArtifactSummary;
  onUnmet?: (names: string[]) => void;
}) {
  const loaded = useGraphqlQuery(GATES, addressOf(artifact));
  const review = loaded.data?.artifact?.review;
  const gates = review?.gates;
  useEffect(() => {
    onUnmet?.(gates?.filter(({ met }) => !met).map(({ name }) => name) ?? []);
  }, [gates]);
  return (
    <Loaded from={loaded} label="Checking…">
      {() => (
        <>
          <ul className="gates" aria-label="Release gates">
            {gates?.map((gate) => (
              <GateItem key={gate.name} gate={gate} />
            ))}
          </ul>
          {review && <WarningsAndExternals of={review} />}
        </>
      )}
    </Loaded>
  );
}
