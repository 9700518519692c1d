import { ARTIFACT_SUMMARY, pageOf } from '../api/artifact';
import { graphql } from '../api/graphql';
import { useGraphqlQuery } from '../api/queries';
import { ArtifactRow } from '../ui/artifact-row';
import { Card } from '../ui/card';
import { useGrowingPage } from '../ui/hooks/use-growing-page';
import { Loaded } from '../ui/loading-states';
import { NEWER_DEPENDENCY, NEWER_IS_RELEASED, NewerDependencyList } from './newer-dependencies';
import { TeamBadges, teamsOf } from './team-badges';

const OUTDATED = graphql(
  `
    query Outdated($first: Int) {
      outdatedArtifacts(first: $first) {
        ...ArtifactSummary
        team
        newerDependencies {
          ...NewerDependencyFields
        }
      }
    }
  `,
  [ARTIFACT_SUMMARY, NEWER_DEPENDENCY],
);

/** The releases of the viewer's teams that use something with a later release. */
export function OutdatedArtifacts() {
  const { first, moreOf } = useGrowingPage(10);
  return (
    <Loaded from={useGraphqlQuery(OUTDATED, { first }, { keepPrevious: true })} pending={null}>
      {({ outdatedArtifacts }) =>
        outdatedArtifacts.length > 0 && (
          <Card title={NEWER_IS_RELEASED} flush>
            <ul className="rows" aria-label={NEWER_IS_RELEASED}>
              {outdatedArtifacts.map((artifact) => (
                <ArtifactRow
                  key={pageOf(artifact)}
                  artifact={artifact}
                  badges={<TeamBadges teams={teamsOf(artifact)} />}
                >
                  <NewerDependencyList of={artifact.newerDependencies} />
                </ArtifactRow>
              ))}
            </ul>
            {moreOf(outdatedArtifacts.length, Infinity)}
          </Card>
        )
      }
    </Loaded>
  );
}
