import { Link } from 'react-router';
import { addressOf, nameOfRevision } from '../api/artifact';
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
      author
      action
    }
  }
`);

/** By the audit log's word for a write. */
const DEEDS: Record<string, string | undefined> = {
  create: 'Created',
  update: 'Edited',
  draft: 'Drafted',
  clone: 'Cloned',
  release: 'Released',
  retire: 'Retired',
  'published-elsewhere': 'Imported',
};

const nameOf = (author: string): string => (author.startsWith('system:') ? 'Canonry' : author);

function RevisionChanges({ artifact, from, to }: TabProps & { from: number; to: number }) {
  const at = (revision: number) => nameOfRevision({ ...artifact, revision });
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
                {revisions.map(({ revision, status, lastUpdated, author, action }) => (
                  <li key={revision}>
                    <div className="row spread">
                      <Link
                        to={linkTo({ revision: String(revision) })}
                        aria-current={revision === chosen?.revision}
                      >
                        Revision {revision}
                      </Link>
                      {status && <Badge of={status} />}
                    </div>
                    {author && (
                      <p className="notes">
                        {DEEDS[action ?? ''] ?? 'Stored'} by <strong>{nameOf(author)}</strong>
                      </p>
                    )}
                    <small>
                      <Time at={lastUpdated} />
                    </small>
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
