import type { ResultOf } from 'gql.tada';
import { Link } from 'react-router';
import { groupedBy } from '../../../../../src/fhir/grouping';
import { ARTIFACT_SUMMARY, labelOf, pageOf } from '../../../api/artifact';
import { graphql } from '../../../api/graphql';
import { useGraphqlQuery } from '../../../api/queries';
import type { TabProps } from '../../../artifact/artifact-query';
import { definitionPageOf } from '../../../code/cql-address';
import { BreakableName } from '../../../ui/breakable-name';
import { counted, elementInWords } from '../../../ui/format-text';
import { useShowAll } from '../../../ui/hooks/use-show-all';
import { Loaded } from '../../../ui/loading-states';
import type { Declaration } from './cql-index';
import { boundDestinationOf } from './source-links';

const USES = graphql(
  `
    query CqlUses($fhir: FhirRelease, $id: ID!, $name: String!) {
      artifact(fhir: $fhir, type: "Library", id: $id) {
        __typename
        ... on Library {
          cqlUses(name: $name) {
            within
            line
            path
            isCertain
            artifact {
              ...ArtifactSummary
            }
          }
        }
      }
    }
  `,
  [ARTIFACT_SUMMARY],
);

type Use = Extract<ResultOf<typeof USES>['artifact'], { __typename: 'Library' }>['cqlUses'][number];

function Place({ use: { artifact, within, line, path, isCertain } }: { use: Use }) {
  const element = elementInWords((path ?? '').replace(/\.(criteria|expression)$/, ''));
  const page =
    line === null ? pageOf(artifact) : definitionPageOf(artifact, { name: within ?? '' }, line);
  return (
    <li>
      <Link to={page}>{within ?? element}</Link>{' '}
      <small>
        {line === null ? within && element : `line ${line}`}
        {!isCertain && ', unless it means another Library’s'}
      </small>
    </li>
  );
}

function UseList({ artifact, uses }: TabProps & { uses: Use[] }) {
  const { shown, more } = useShowAll([...groupedBy(uses, (use) => pageOf(use.artifact))], 20);
  if (uses.length === 0)
    return <p className="muted">Nothing that you can see here names it at this version.</p>;
  return (
    <>
      <p className="muted">{counted(uses.length, 'use')}, at this version</p>
      {shown.map(([page, places]) => {
        const user = places[0]?.artifact ?? artifact;
        return (
          <div key={page}>
            <h3>
              {page === pageOf(artifact) ? 'This Library' : <BreakableName name={labelOf(user)} />}{' '}
              {page !== pageOf(artifact) && (
                <small>
                  {user.resourceType} {user.version}
                </small>
              )}
            </h3>
            <ul className="plain-list">
              {places.map((use, index) => (
                <Place key={index} use={use} />
              ))}
            </ul>
          </div>
        );
      })}
      {more}
    </>
  );
}

/** Who uses a declaration. On a narrow screen it lies over the foot of the page. */
export function UsesPanel({
  artifact,
  declaration,
  onClose,
}: TabProps & { declaration: Declaration; onClose: () => void }) {
  const { name } = declaration;
  const loaded = useGraphqlQuery(USES, { fhir: artifact.fhir, id: artifact.id, name });
  const bound = boundDestinationOf(declaration);
  return (
    <section className="card uses" aria-labelledby="uses-title">
      <header>
        <h2 id="uses-title">Who uses “{name}”</h2>
        <button type="button" className="quiet" onClick={onClose}>
          Close
        </button>
      </header>
      <div className="card-body stack notes" role="group" aria-label="Uses" tabIndex={0}>
        {bound && (
          <p>
            It means <Link to={bound.page}>{bound.label}</Link>.
          </p>
        )}
        <Loaded from={loaded}>
          {({ artifact: library }) => (
            <UseList
              artifact={artifact}
              uses={library?.__typename === 'Library' ? library.cqlUses : []}
            />
          )}
        </Loaded>
      </div>
    </section>
  );
}
