import type { ResultOf } from 'gql.tada';
import { Link } from 'react-router';
import { addressOf, ARTIFACT_SUMMARY, labelOf, pageOf } from '../api/artifact';
import { graphql } from '../api/graphql';
import { useGraphqlQuery } from '../api/queries';
import type { TabProps } from '../artifact/artifact-query';
import { useShowAll } from '../ui/hooks/use-show-all';
import { Loaded } from '../ui/loading-states';

export const NEWER_IS_RELEASED = 'A newer version of something you use is released';

export const NEWER_DEPENDENCY = graphql(
  `
    fragment NewerDependencyFields on NewerDependency {
      used {
        ...ArtifactSummary
      }
      latest {
        ...ArtifactSummary
      }
    }
  `,
  [ARTIFACT_SUMMARY],
);
const OF_ARTIFACT = graphql(
  `
    query NewerDependencies($fhir: FhirRelease, $type: String!, $id: ID!) {
      artifact(fhir: $fhir, type: $type, id: $id) {
        newerDependencies {
          ...NewerDependencyFields
        }
      }
    }
  `,
  [NEWER_DEPENDENCY],
);

export function NewerDependencyList({ of }: { of: ResultOf<typeof NEWER_DEPENDENCY>[] }) {
  const { shown, more } = useShowAll(of, 5);
  return (
    <>
      <ul className="newer-dependencies" aria-label="Newer versions">
        {shown.map(({ used, latest }) => (
          <li key={pageOf(used)}>
            {labelOf(used)} <Link to={pageOf(used)}>{used.version ?? 'no version'}</Link> →{' '}
            <Link to={pageOf(latest)}>{latest.version ?? 'no version'}</Link>
          </li>
        ))}
      </ul>
      {more}
    </>
  );
}

/** It walks the dependencies, so the page does not wait for it. */
export const NewerDependenciesNotice = ({ artifact }: TabProps) => (
  <Loaded from={useGraphqlQuery(OF_ARTIFACT, addressOf(artifact))} pending={null}>
    {({ artifact: found }) =>
      !!found?.newerDependencies.length && (
        <div className="notice info" role="status">
          <strong>{NEWER_IS_RELEASED}</strong>
          <NewerDependencyList of={found.newerDependencies} />
        </div>
      )
    }
  </Loaded>
);
