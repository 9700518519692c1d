import { Link } from 'react-router';
import { addressOf } from '../api/artifact';
import { graphql } from '../api/graphql';
import { useGraphqlQuery } from '../api/queries';
import { DIFFERENCE, FieldChanges } from '../review/field-changes';
import { Badge } from '../ui/badge';
import { Card } from '../ui/card';
import { useUrlState } from '../ui/hooks/use-url-state';
import { Empty, Loaded } from '../ui/loading-states';
import { Time } from '../ui/time';
import type { TabProps } from './artifact-query';

const HISTORY = graphql(`
  query History($fhir: FhirRelease, $type: String!, $id: ID!) {
    artifactHistory(fhir: $fhir, type: $type, id: $id) {
      revision
      change
      status
      lastUpdated
    }
  }
`);

function RevisionChanges({ artifact, from, to }: TabProps & { from: number; to: number }) {
  const at = (revision: number) => `${artifact.resourceType}/${artifact.id}/_history/${revision}`;
  const difference = useGraphqlQuery(DIFFERENCE, {
    fhir: artifact.fhir,
    source: at(from),
    target: at(to),
  });
  return (
    <Card title={`What revision ${to} changed`} flush>
      <Loaded from={difference}>
        {({ artifactDiff }) => <FieldChanges changes={artifactDiff.changes} />}
      </Loaded>
    </Card>
  );
}

export function HistoryTab({ artifact }: TabProps) {
  const { read, linkTo } = useUrlState();
  return (
    <Loaded from={useGraphqlQuery(HISTORY, addressOf(artifact))}>
      {({ artifactHistory }) => {
        const revisions = artifactHistory.filter(({ change }) => change !== 'delete');
        const index = Math.max(
          0,
          revisions.findIndex(({ revision }) => String(revision) === read('revision')),
        );
        const [chosen, before] = revisions.slice(index);
        return (
          <div className="with-list">
            <Card title="Revisions" flush>
              <ul className="rows">
                {revisions.map(({ revision, status, lastUpdated }) => (
                  <li key={revision} className="row spread">
                    <div>
                      <Link
                        to={linkTo({ revision: String(revision) })}
                        aria-current={revision === chosen?.revision}
                      >
                        Revision {revision}
                      </Link>
                      <p className="muted">
                        <Time at={lastUpdated} />
                      </p>
                    </div>
                    {status && <Badge of={status} />}
                  </li>
                ))}
              </ul>
            </Card>
            {chosen && before ? (
              <RevisionChanges artifact={artifact} from={before.revision} to={chosen.revision} />
            ) : (
              <Empty title="Nothing earlier to compare with">
                Other versions are in the version picker above.
              </Empty>
            )}
          </div>
        );
      }}
    </Loaded>
  );
}
