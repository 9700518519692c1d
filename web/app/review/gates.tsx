import type { ResultOf } from 'gql.tada';
import { useEffect } from 'react';
import { addressOf, type Listed } from '../api/artifact';
import { graphql } from '../api/graphql';
import { useQuery } from '../api/use-query';
import { Loaded } from '../ui/loaded';
import { useShortened } from '../ui/use-shortened';
import { counted } from '../ui/wording';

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
      }
    }
  }
`);
type Gate = NonNullable<ResultOf<typeof GATES>['artifact']>['review']['gates'][number];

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
  const { shown, more } = useShortened(reasonsOf(gate), 2);
  return (
    <li className={met ? 'gate met' : 'gate'}>
      <span className="tick" role="img" aria-label={met ? 'Met' : 'Not met'} />
      <div>
        <strong>{TITLES[name] ?? name}</strong>
        {shown.map((text) => (
          <p key={text} className="muted">
            {text}
          </p>
        ))}
        {more}
      </div>
    </li>
  );
}

export function Gates({
  artifact,
  onUnmet,
}: {
  artifact: Listed;
  onUnmet?: (names: string[]) => void;
}) {
  const loaded = useQuery(GATES, addressOf(artifact));
  const gates = loaded.data?.artifact?.review.gates;
  useEffect(() => {
    onUnmet?.(gates?.filter(({ met }) => !met).map(({ name }) => name) ?? []);
  }, [gates]);
  return (
    <Loaded from={loaded} label="Checking…">
      {() => (
        <ul className="gates" aria-label="Release gates">
          {gates?.map((gate) => (
            <GateItem key={gate.name} gate={gate} />
          ))}
        </ul>
      )}
    </Loaded>
  );
}
