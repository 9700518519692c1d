import { useState, type ReactNode } from 'react';
import { isReleased } from '../api/artifact';
import { refetchAll } from '../api/queries';
import { useAction } from '../api/use-action';
import { useViewer } from '../shell/viewer';
import { Anchor } from '../ui/anchor';
import { Badge } from '../ui/badge';
import { ErrorNotice } from '../ui/loading-states';
import { Markdown } from '../ui/markdown';
import { Time } from '../ui/time';
import { anchorOfThread } from './address';
import { CommentForm } from './comment-form';
import { targetInWords } from './comment-targets';
import type { Comment, Thread } from './review-query';
import { isChangeSet, resolveThread, type Subject } from './subject';
import { WithdrawButton } from './withdraw-button';

const Post = ({
  subject,
  of,
  replies = [],
  children,
}: {
  subject: Subject;
  of: Comment;
  replies?: Comment[];
  children?: ReactNode;
}) => (
  <div className="post">
    <span className="avatar" aria-hidden>
      {(of.user ?? '?').charAt(0)}
    </span>
    <div>
      <div className="row">
        <strong>{of.user ?? 'Someone'}</strong>
        {of.claimed && <small>as claimed in the resource, not verified</small>}
        {of.authoredOn && (
          <small>
            <Time at={of.authoredOn} />
          </small>
        )}
        {children}
        <WithdrawButton subject={subject} comment={of} replies={replies} />
      </div>
      <Markdown text={of.text} />
    </div>
  </div>
);

export function ThreadView({ subject, thread }: { subject: Subject; thread: Thread }) {
  const { isMe, may } = useViewer();
  const [isReplying, setReplying] = useState(false);
  const { run, error } = useAction();
  const isReview = thread.type === 'review' && !thread.claimed;
  const mayResolve = isMe(thread.user) || may('resolve-any-thread');
  const targets = thread.outdated ? thread.targets : thread.currentTargets;
  const toggle = () =>
    run(() => resolveThread(subject, thread.id, thread.resolved).then(refetchAll));
  return (
    <Anchor id={anchorOfThread(thread.id)}>
      <article className={isReview && !thread.resolved ? 'thread open' : 'thread'}>
        <Post subject={subject} of={thread} replies={thread.replies}>
          {targets.length > 0 && <small>on {targets.map(targetInWords).join(', ')}</small>}
          {isReview ? (
            <Badge of={thread.resolved ? 'resolved' : 'open'} />
          ) : (
            // On a change set it is a plain remark, which no release takes in.
            !isChangeSet(subject) && <Badge of={thread.type} />
          )}
          {thread.outdated && <Badge of="outdated" />}
          {!isChangeSet(subject) && isReleased(subject) && thread.type !== 'review' && (
            <small>{thread.inResource ? 'part of the release' : 'not part of the release'}</small>
          )}
        </Post>
        {thread.replies.map((reply) => (
          <Post key={reply.id} subject={subject} of={reply} />
        ))}
        <ErrorNotice error={error} />
        {isReview && may('comment') && (
          <div className="row thread-actions">
            <button aria-expanded={isReplying} onClick={() => setReplying(true)}>
              Reply
            </button>
            {mayResolve && (
              <button onClick={toggle}>{thread.resolved ? 'Reopen' : 'Resolve'}</button>
            )}
          </div>
        )}
        {isReplying && (
          <CommentForm
            subject={subject}
            label="Your reply"
            replyTo={thread.id}
            onClose={() => setReplying(false)}
          />
        )}
      </article>
    </Anchor>
  );
}
