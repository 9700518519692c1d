import type { ResultOf } from 'gql.tada';
import { Link } from 'react-router';
import { addressOf, isReleased, referenceTo } from '../api/artifact';
import { graphql } from '../api/graphql';
import { useGraphqlQuery } from '../api/queries';
import { openChangeSetOf, type TabProps } from '../artifact/artifact-query';
import { pageOfChangeSet } from '../change-sets/address';
import { kindOf } from '../kinds';
import { useViewer } from '../shell/viewer';
import { ImpactCard } from '../test-cases/review/impact-card';
import { testsTab } from '../test-cases/tab';
import { Card } from '../ui/card';
import { Empty, Loaded } from '../ui/loading-states';
import { memberOf, REVISION, type Member } from './members/member';
import { PeopleCard } from './page/people-card';
import { ReasonCard } from './page/reason-card';
import { ReviewPage } from './page/review-page';
import { REVIEW_FIELDS, THREAD } from './review-query';

const REVIEW = graphql(
  `
    query Review($fhir: FhirRelease, $type: String!, $id: ID!) {
      artifact(fhir: $fhir, type: $type, id: $id) {
        ...RevisionFields
        previousRelease {
          ...RevisionFields
        }
        changeSet {
          description
        }
        review {
          ...ReviewFields
          children {
            ...RevisionFields
            previousRelease {
              ...RevisionFields
            }
          }
          followingChildren {
            resourceType
            id
          }
        }
        comments {
          ...ThreadFields
        }
      }
    }
  `,
  [REVISION, REVIEW_FIELDS, THREAD],
);
type Reviewed = NonNullable<ResultOf<typeof REVIEW>['artifact']>;

function membersOf(reviewed: Reviewed): Member[] {
  const { children, followingChildren } = reviewed.review;
  const following = new Set(followingChildren.map(referenceTo));
  return [reviewed, ...children]
    .map((artifact) => memberOf(artifact, artifact.previousRelease))
    .map((member) => (following.has(member.reference) ? { ...member, change: 'follows' } : member));
}

/** A single draft has no externals of its own. */
const ExternalFlag = ({ prefix }: { prefix: string }) => (
  <small>
    If it is kept elsewhere, start the server with <code>--external {prefix}</code>
  </small>
);

function ArtifactReview({ artifact, reviewed }: TabProps & { reviewed: Reviewed }) {
  const { may } = useViewer();
  const { changeSet } = artifact;
  const { review, comments } = reviewed;
  const isDraft = !isReleased(artifact);
  const isOnItsOwn = isDraft && !openChangeSetOf(artifact);
  const isTested = kindOf(artifact.resourceType)?.tabs?.some(({ path }) => path === testsTab.path);
  return (
    <ReviewPage
      subject={artifact}
      review={review}
      isDecidedHere={isOnItsOwn}
      members={membersOf(reviewed)}
      threads={comments.filter(({ currentTargets }) => currentTargets.length === 0)}
      lead={
        <>
          <ReasonCard
            description={reviewed.changeSet?.description ?? null}
            review={review}
            hint={isOnItsOwn ? 'Its author gives one with Submit for review.' : ''}
          />
          {isDraft && may('read-tests') && <ImpactCard subject={artifact} isOptional={!isTested} />}
        </>
      }
      gateActions={{
        forProblem: ({ flaws: [first] }) =>
          first?.external && <ExternalFlag prefix={first.external} />,
      }}
      people={
        changeSet && !isOnItsOwn ? (
          <Card title={`Change set ${changeSet.id}`}>
            <p>
              {isDraft ? 'It is approved and released' : 'It was released'} with the rest of{' '}
              <Link to={pageOfChangeSet(changeSet.id)}>{changeSet.title}</Link>.
            </p>
          </Card>
        ) : (
          <PeopleCard review={review} nobody={isDraft ? 'Nobody yet' : 'Nobody here'} />
        )
      }
    />
  );
}

export default function ReviewTab({ artifact }: TabProps) {
  return (
    <Loaded from={useGraphqlQuery(REVIEW, addressOf(artifact))}>
      {({ artifact: reviewed }) =>
        reviewed ? (
          <ArtifactReview artifact={artifact} reviewed={reviewed} />
        ) : (
          <Empty title="This artifact is no longer here" />
        )
      }
    </Loaded>
  );
}
