import type { ReactNode } from 'react';
import { useServerQuery } from '../../api/queries';
import { useViewer } from '../../shell/viewer';
import { CaseChangesCard } from '../../test-cases/review/case-changes-card';
import { useChangedSuites } from '../../test-cases/review/case-changes-query';
import { Anchor } from '../../ui/anchor';
import { Card } from '../../ui/card';
import { useUrlState } from '../../ui/hooks/use-url-state';
import { Loaded } from '../../ui/loading-states';
import { pageOfReview } from '../address';
import { Conversation } from '../conversation';
import { ExternalsCard } from '../gates/externals';
import { GateList, type GateActions } from '../gates/gate-list';
import { openThreadsIn, unmetIn, useReadiness, type Readiness } from '../gates/readiness';
import type { Member } from '../members/member';
import { groupsOf } from '../members/member-groups';
import { MemberList } from '../members/member-list';
import { MembersCard } from '../members/members-card';
import { loadSinceReview, narrowedTo } from '../members/since-review';
import { OtherChanges, SINCE, SinceReviewBar } from '../members/since-review-bar';
import { useViewedMarks } from '../members/use-viewed-marks';
import type { Review, Thread } from '../review-query';
import type { Subject } from '../subject';
import { ReviewDecision } from './review-decision';
import { SectionLinks, type Section } from './section-links';
import './review-page.css';

interface Props {
  subject: Subject;
  review: Review;
  /** It is under way, and is approved and released here: it has gates, and takes a verdict. */
  isDecidedHere: boolean;
  members: Member[];
  /** Those of the conversation. Any other is shown with its member. */
  threads: Thread[];
  /** The reason and the impact. */
  lead: ReactNode;
  /** Shown if there are no members. */
  empty?: ReactNode;
  gateActions?: GateActions;
  externalPrefixes?: string[];
  waivers?: { count: number; view: ReactNode };
  people: ReactNode;
}

function gatesSection(readiness: Readiness | undefined): Section {
  const section = { id: 'gates', label: 'Gates' };
  if (readiness === undefined) return section;
  const unmet = unmetIn(readiness).length;
  return unmet > 0
    ? { ...section, badge: `${unmet} not met`, tone: 'warn' }
    : { ...section, badge: 'All met', tone: 'good' };
}

/** The members and test cases to show: all that differ, or only those since the viewer's review. */
function useShownChanges({ subject, review, members }: Props) {
  const { read } = useUrlState();
  const isNarrowed = read('since') === SINCE && review.sinceMyReview?.hasChanges === true;
  const suites = useChangedSuites(subject);
  const since = useServerQuery(['since-review', pageOfReview(subject), isNarrowed], () =>
    isNarrowed ? loadSinceReview(subject) : Promise.resolve(null),
  );
  if (!isNarrowed) return { isNarrowed, since, members, suites };
  const narrowed = since.data && narrowedTo(since.data, members, suites.data ?? []);
  return {
    isNarrowed,
    since,
    members: narrowed?.members ?? [],
    suites: { ...suites, data: narrowed?.suites },
  };
}

/** The review of a change set, or of one draft with what it owns. */
export function ReviewPage(props: Props) {
  const { subject, review, isDecidedHere, threads, waivers, externalPrefixes = [] } = props;
  const { may } = useViewer();
  const loadedReadiness = useReadiness(subject, isDecidedHere);
  const readiness = loadedReadiness.data ?? undefined;
  const { isNarrowed, since, members, suites } = useShownChanges(props);
  const marks = useViewedMarks(subject);
  const viewed = isDecidedHere ? marks : undefined;
  const groups = groupsOf(members);
  const externalUrls = readiness?.externals ?? [];
  const externals = externalPrefixes.length || externalUrls.length;
  const changedCases = suites.data?.flatMap(({ caseChanges }) => caseChanges).length;
  const takesVerdict = isDecidedHere && may('approve');
  const sections: (Section | false)[] = [
    { id: 'changes', label: 'Changes', badge: members.length },
    !!changedCases && { id: 'cases', label: 'Test cases', badge: changedCases },
    isDecidedHere && gatesSection(readiness),
    !!waivers?.count && { id: 'waivers', label: 'Waivers', badge: waivers.count, tone: 'warn' },
    externals > 0 && { id: 'externals', label: 'Externals', badge: externals, tone: 'warn' },
    { id: 'conversation', label: 'Conversation', badge: threads.length },
  ];
  const sinceBar = review.sinceMyReview?.hasChanges && (
    <SinceReviewBar last={review.sinceMyReview} isNarrowed={isNarrowed} />
  );
  return (
    <div className="with-side review-page">
      <div className="stack">
        <SectionLinks sections={sections.filter((section) => section !== false)} />
        {!isNarrowed && sinceBar}
        {props.lead}
        <Anchor id="changes">
          <MembersCard
            key={String(isNarrowed)}
            groups={groups}
            viewed={viewed}
            changedSuites={suites.data ?? []}
            openThreads={readiness ? openThreadsIn(readiness) : []}
            isInConversation={({ id }) => threads.some((thread) => thread.id === id)}
          >
            {isNarrowed && sinceBar}
            {isNarrowed && (
              <Loaded from={since}>{(it) => it && <OtherChanges since={it} />}</Loaded>
            )}
            {props.members.length === 0 && props.empty}
          </MembersCard>
        </Anchor>
        <Anchor id="cases">
          <CaseChangesCard loaded={suites} />
        </Anchor>
        {isDecidedHere && (
          <Anchor id="gates">
            <Card title="Before it can be released">
              <Loaded from={loadedReadiness} label="Checking…">
                {(it) => it && <GateList of={it} isOnReview actions={props.gateActions} />}
              </Loaded>
            </Card>
          </Anchor>
        )}
        {!!waivers?.count && <Anchor id="waivers">{waivers.view}</Anchor>}
        {externals > 0 && (
          <Anchor id="externals">
            <ExternalsCard prefixes={externalPrefixes} urls={externalUrls} />
          </Anchor>
        )}
        <Anchor id="conversation">
          <Conversation subject={subject} review={review} threads={threads} />
        </Anchor>
      </div>
      <div className="stack review-side">
        {takesVerdict && <ReviewDecision subject={subject} review={review} />}
        <MemberList groups={groups} viewed={viewed} />
        {props.people}
      </div>
    </div>
  );
}
