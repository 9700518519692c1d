import { useViewer } from '../shell/viewer';
import { counted } from '../ui/format-text';
import { ConfirmButton } from '../ui/forms/confirm-button';
import type { Comment } from './review-query';
import { withdrawComment, type Subject } from './subject';

interface Props {
  subject: Subject;
  comment: Comment;
  /** They are withdrawn with it. */
  replies: Comment[];
}

export function WithdrawButton({ subject, comment, replies }: Props) {
  const { isMe, may } = useViewer();
  const isAllMine = [comment, ...replies].every(({ user }) => isMe(user));
  const isAllowed = may('withdraw-any-comment') || (may('comment') && isAllMine);
  if (comment.inResource || !isAllowed) return null;
  return (
    <ConfirmButton
      label="Withdraw"
      title={
        isMe(comment.user)
          ? 'Withdraw your comment?'
          : `Withdraw the comment of ${comment.user ?? 'someone else'}?`
      }
      verb="Withdraw"
      tone="danger"
      isQuiet
      onConfirm={() => withdrawComment(subject, comment.id)}
    >
      <blockquote className="excerpt">{comment.text}</blockquote>
      <p>
        It leaves the conversation
        {replies.length > 0 && `, with its ${counted(replies.length, 'reply', 'replies')}`}. This
        cannot be undone, and the audit log records it.
      </p>
    </ConfirmButton>
  );
}
