import type { ResultOf } from 'gql.tada';
import { Link } from 'react-router';
import { addressOf, ARTIFACT_SUMMARY, isReleased, pageOf } from '../../api/artifact';
import { graphql } from '../../api/graphql';
import { useGraphqlQuery } from '../../api/queries';
import type { TabProps } from '../../artifact/artifact-query';
import { pageOfChangeSet } from '../../change-sets/address';
import { useViewer } from '../../shell/viewer';
import { Badge } from '../../ui/badge';
import { Card } from '../../ui/card';
import { Copyable } from '../../ui/copyable';
import { useShowAll } from '../../ui/hooks/use-show-all';
import { Loaded } from '../../ui/loading-states';
import { Time } from '../../ui/time';

const RELEASES = graphql(
  `
    query GuideReleases($fhir: FhirRelease, $type: String!, $id: ID!, $withReview: Boolean!) {
      artifact(fhir: $fhir, type: $type, id: $id) {
        guidePackage {
          name
          version
        }
        versions {
          ...ArtifactSummary
          date
          lastUpdated
          changeSet @include(if: $withReview) {
            id
            title
          }
        }
      }
    }
  `,
  [ARTIFACT_SUMMARY],
);
type Guide = NonNullable<ResultOf<typeof RELEASES>['artifact']>;

function ReleaseRow({ version, artifact }: TabProps & { version: Guide['versions'][number] }) {
  const { id, changeSet, date, lastUpdated } = version;
  return (
    <li className="artifact-row">
      <div>
        <Link to={pageOf(version)} aria-current={id === artifact.id ? 'page' : undefined}>
          {version.version ?? 'No version'}
        </Link>{' '}
        <small>
          {isReleased(version) ? <Time at={(date ?? lastUpdated).slice(0, 10)} /> : 'Not released'}
        </small>
        {changeSet && (
          <p>
            {changeSet.title} ·{' '}
            <Link to={pageOfChangeSet(changeSet.id)}>Change set {changeSet.id}</Link>
          </p>
        )}
      </div>
      <div className="row">
        {id === artifact.latest?.id && isReleased(version) && <Badge of="latest" />}
        <Badge of={version.status} />
      </div>
    </li>
  );
}

function ReleaseList({ guide: { versions, guidePackage }, artifact }: TabProps & { guide: Guide }) {
  const { shown, more } = useShowAll(versions, 4);
  return (
    <>
      <ul className="rows" aria-label="Releases">
        {shown.map((version) => (
          <ReleaseRow key={version.id} version={version} artifact={artifact} />
        ))}
      </ul>
      {more}
      <div className="card-body ruled">
        {guidePackage ? (
          <Copyable
            label="Install this version"
            text={`npm install ${guidePackage.name}@${guidePackage.version} --registry ${location.origin}/packages`}
          />
        ) : (
          <small>
            {isReleased(artifact)
              ? 'The registry has no package of this version that you can install.'
              : "Releasing a guide's change set publishes its package."}
          </small>
        )}
      </div>
    </>
  );
}

/** Every version of a guide, newest first, and how to install the one on this page. */
export function Releases({ artifact }: TabProps) {
  const withReview = useViewer().may('read-reviews');
  return (
    <Card title="Releases" flush>
      <Loaded from={useGraphqlQuery(RELEASES, { ...addressOf(artifact), withReview })}>
        {({ artifact: guide }) => guide && <ReleaseList guide={guide} artifact={artifact} />}
      </Loaded>
    </Card>
  );
}
