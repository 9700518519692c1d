import { useRef, useState, type ReactNode } from 'react';
import { Anchor } from '../../ui/anchor';
import { Badge } from '../../ui/badge';
import { BreakableName } from '../../ui/breakable-name';
import { counted } from '../../ui/format-text';
import { anchorOfMember, type Member } from './member';
import { useFold } from './use-fold';
import type { ViewedMarks } from './use-viewed-marks';

interface Props {
  member: Member;
  isOpenAtFirst: boolean;
  isLinkedTo: boolean;
  openThreads: number;
  changedCases: number;
  /** Without it, the member cannot be marked. */
  viewed: ViewedMarks | undefined;
  children: ReactNode;
}

const Versions = ({ of: { artifact, previous } }: { of: Member }) =>
  artifact?.version && (
    <span className="mono">
      {previous?.version && <span className="muted">{previous.version} → </span>}
      {artifact.version}
    </span>
  );

/** A member's heading, which unfolds to its changes. */
export function MemberView(props: Props) {
  const { member, isOpenAtFirst, isLinkedTo, openThreads, changedCases, viewed, children } = props;
  const isViewed = viewed?.has(member) ?? false;
  const [isOpen, setOpen] = useFold(isOpenAtFirst && !isViewed, isLinkedTo);
  // Once made, the content stays, so that folding loses no unsent comment.
  const [wasOpened, setOpened] = useState(false);
  if (isOpen && !wasOpened) setOpened(true);
  const heading = useRef<HTMLDivElement>(null);
  function show(wanted: boolean) {
    setOpen(wanted);
    // The heading sticks to the top of a long member. Folding that must not lose the reader's place.
    if (!wanted) requestAnimationFrame(() => heading.current?.scrollIntoView({ block: 'nearest' }));
  }
  return (
    <Anchor id={anchorOfMember(member)} className="member">
      <div ref={heading} className={isOpen ? 'member-head open' : 'member-head'}>
        <h3>
          <button className="fold-toggle" aria-expanded={isOpen} onClick={() => show(!isOpen)}>
            <span>
              <strong>
                <BreakableName name={member.name} />
              </strong>{' '}
              <span className="muted">{member.type}</span>
            </span>
          </button>
        </h3>
        <div className="row">
          {openThreads > 0 && (
            <span className="badge warn">{counted(openThreads, 'open thread')}</span>
          )}
          {changedCases > 0 && member.before && (
            <span className="badge info">
              {counted(changedCases, 'test case differs', 'test cases differ')}
            </span>
          )}
          <Versions of={member} />
          <Badge of={member.change} />
          {viewed && (
            <label className="check viewed">
              <input
                type="checkbox"
                aria-label={`Viewed: ${member.name} (${member.type})`}
                checked={isViewed}
                onChange={({ target: { checked } }) => {
                  viewed.set(member, checked);
                  show(!checked);
                }}
              />
              Viewed
            </label>
          )}
        </div>
      </div>
      {wasOpened && (
        <div className="member-body" hidden={!isOpen}>
          {children}
        </div>
      )}
    </Anchor>
  );
}
