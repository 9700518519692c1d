import { Link } from 'react-router';
import { addressOf, isReleased, pageOf, type ArtifactSummary } from '../api/artifact';
import { request } from '../api/graphql';
import { useServerQuery } from '../api/queries';
import { openChangeSetOf, type TabProps } from '../artifact/artifact-query';
import { pageOfChangeSet } from '../change-sets/address';
import { kindOf } from '../kinds';
import { useViewer } from '../shell/viewer';
import { CaseChangesCard } from '../test-cases/review/case-changes-card';
import { useChangedSuites } from '../test-cases/review/case-changes-query';
import { ImpactCard } from '../test-cases/review/impact-card';
import { testsTab } from '../test-cases/tab';
import { ArtifactRow } from '../ui/artifact-row';
import { Card } from '../ui/card';
import { DescriptionList } from '../ui/description-list';
import { inWords } from '../ui/format-text';
import { useShowAll } from '../ui/hooks/use-show-all';
import { Loaded } from '../ui/loading-states';
import { Changes } from './changes';
import { loadComparison } from './comparison';
import { Conversation } from './conversation';
import { Gates } from './gates';
import { ReviewDecision } from './review-decision';
import { REVIEW } from './review-query';

/** The digest is read before the content, so that an edit in between makes a decision fail. */
async function loadReview(artifact: ArtifactSummary) {
  const { artifact: reviewed } = await request(REVIEW, addressOf(artifact));
  if (reviewed === null) throw new Error('This artifact is no longer here.');
  return { reviewed, comparison: await loadComparison(artifact, reviewed.previousRelease) };
}

function Children({ drafts }: { drafts: ArtifactSummary[] }) {
  const { shown, more } = useShowAll(drafts, 6);
  return (
    <Card title="Approved and released with it" flush>
      <ul className="rows compact">
        {shown.map((child) => (
          <ArtifactRow key={pageOf(child)} artifact={child} tab="review" />
        ))}
      </ul>
      {more}
    </Card>
  );
}

export default function ReviewTab({ artifact }: TabProps) {
  const { may } = useViewer();
  const loaded = useServerQuery(['review', addressOf(artifact)], () => loadReview(artifact));
  const isDraft = !isReleased(artifact);
  const isOnItsOwn = isDraft && !openChangeSetOf(artifact);
  const { changeSet } = artifact;
  const changedSuites = useChangedSuites(artifact);
  const isTested = kindOf(artifact.resourceType)?.tabs?.some(({ path }) => path === testsTab.path);
  return (
    <Loaded from={loaded}>
      {({ reviewed, comparison }) => {
        const { review } = reviewed;
        return (
          <div className="with-side">
            <div className="stack">
              {isDraft && may('read-tests') && (
                <ImpactCard subject={artifact} isOptional={!isTested} />
              )}
              <CaseChangesCard loaded={changedSuites} />
              <Changes
                artifact={artifact}
                previous={reviewed.previousRelease}
                comments={reviewed.comments}
                comparison={comparison}
                hasCaseChanges={
                  changedSuites.data?.some((it) => it.artifact.id === artifact.id) ?? false
                }
              >
                {(threads) => <Conversation subject={artifact} review={review} threads={threads} />}
              </Changes>
            </div>
            <div className="stack">
              {changeSet && (
                <Card title={`Change set ${changeSet.id}`}>
                  <p>
                    {isDraft ? 'It is approved and released' : 'It was released'} with the rest of{' '}
                    <Link to={pageOfChangeSet(changeSet.id)}>{changeSet.title}</Link>.
                  </p>
                </Card>
              )}
              {isOnItsOwn && (
                <Card title="Before it can be released">
                  <Gates artifact={artifact} />
                </Card>
              )}
              {isOnItsOwn && may('approve') && (
                <ReviewDecision subject={artifact} review={review} />
              )}
              {(isOnItsOwn || !changeSet) && (
                <Card title="Standing">
                  <DescriptionList
                    of={{
                      State: inWords(review.state),
                      'Written by': review.lastEditors.join(', '),
                      Asked: review.assignees.join(', '),
                      'Approved by':
                        review.approvals.map(({ user }) => user).join(', ') ||
                        (isDraft ? 'Nobody yet' : 'Nobody here'),
                    }}
                  />
                </Card>
              )}
              {review.children.length > 0 && <Children drafts={review.children} />}
            </div>
          </div>
        );
      }}
    </Loaded>
  );
}
