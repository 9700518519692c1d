import { useState, type ReactNode } from 'react';
import { useLocation } from 'react-router';
import { referenceTo } from '../../api/artifact';
import type { ChangedSuite } from '../../test-cases/review/case-changes-query';
import { Anchor } from '../../ui/anchor';
import { Card } from '../../ui/card';
import { counted } from '../../ui/format-text';
import { anchorOfThread } from '../address';
import type { OpenThread } from '../gates/readiness';
import type { Thread } from '../review-query';
import { anchorOfMember, type Member } from './member';
import { MemberChanges } from './member-changes';
import { toBeReadIn, type MemberGroup } from './member-groups';
import { MemberMenu } from './member-list';
import { MemberView } from './member-view';
import { useFold } from './use-fold';
import type { ViewedMarks } from './use-viewed-marks';
import './members.css';

/** So many members are loaded with the page. Any other waits until it is unfolded. */
const OPEN_AT_FIRST = 8;
const ROWS_AT_A_TIME = 50;
const LONGEST_OPEN_LIST = 10;

interface Props {
  groups: MemberGroup[];
  /** Nothing once the review has ended. */
  viewed: ViewedMarks | undefined;
  changedSuites: ChangedSuite[];
  openThreads: OpenThread[];
  isInConversation: (thread: Thread) => boolean;
}

const isOf = (member: Member, artifact: { resourceType: string; id: string } | null): boolean =>
  artifact !== null && member.reference === referenceTo(artifact);

function Group({ group, ...props }: Props & { group: MemberGroup }) {
  const { groups, viewed, changedSuites, openThreads, isInConversation } = props;
  const { id, title, hint, members, isToBeRead } = group;
  const anchor = useLocation().hash.slice(1);
  const threadsOf = (member: Member) => openThreads.filter((it) => isOf(member, it.artifact));
  const casesOf = (member: Member) =>
    changedSuites.find(({ artifact }) => isOf(member, artifact))?.caseChanges.length ?? 0;
  const linked = members.findIndex(
    (member) =>
      anchorOfMember(member) === anchor ||
      threadsOf(member).some((thread) => anchorOfThread(thread.id) === anchor),
  );
  const isFirst = group === groups[0];
  const [isOpen, setOpen] = useFold(
    isToBeRead && (isFirst || members.length <= LONGEST_OPEN_LIST),
    id === anchor || linked >= 0,
  );
  const [length, setLength] = useState(ROWS_AT_A_TIME);
  if (linked >= length) setLength(linked + ROWS_AT_A_TIME);
  const isAlone = groups.length === 1 && members.length === 1 && isToBeRead;
  const threads = members.flatMap(threadsOf).length;
  return (
    <Anchor id={id} className="member-group">
      {!isAlone && (
        <button className="fold-toggle" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          <span>
            <strong>
              {members.length.toLocaleString('en')} {title}
            </strong>{' '}
            <small>{hint}</small>
          </span>
          {!isOpen && threads > 0 && (
            <span className="badge warn">{counted(threads, 'open thread')}</span>
          )}
        </button>
      )}
      {(isOpen || isAlone) &&
        members.slice(0, length).map((member, index) => (
          <MemberView
            key={member.reference}
            member={member}
            isOpenAtFirst={isAlone || (isToBeRead && !!member.before && index < OPEN_AT_FIRST)}
            isLinkedTo={index === linked}
            openThreads={threadsOf(member).length}
            changedCases={casesOf(member)}
            viewed={isToBeRead ? viewed : undefined}
          >
            <MemberChanges
              member={member}
              hasCaseChanges={casesOf(member) > 0}
              isInConversation={isInConversation}
            />
          </MemberView>
        ))}
      {isOpen && members.length > length && (
        <button className="more" onClick={() => setLength(length + ROWS_AT_A_TIME)}>
          Show more
        </button>
      )}
    </Anchor>
  );
}

/** `children` come before the members. */
export function MembersCard({ children, ...props }: Props & { children: ReactNode }) {
  const { groups, viewed } = props;
  const toBeRead = toBeReadIn(groups);
  return (
    <Card
      title="Changes"
      actions={
        <>
          {viewed && toBeRead.length > 1 && (
            <small role="status">
              {toBeRead.filter(viewed.has).length} of {toBeRead.length} viewed
            </small>
          )}
          <MemberMenu groups={groups} viewed={viewed} />
        </>
      }
      flush
    >
      {children}
      {groups.map((group) => (
        <Group key={group.id} group={group} {...props} />
      ))}
    </Card>
  );
}
