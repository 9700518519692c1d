import { addressOf, type ArtifactSummary } from '../api/artifact';
import { graphql, request } from '../api/graphql';
import { useViewer } from '../shell/viewer';
import { counted } from '../ui/format-text';
import { ConfirmButton } from '../ui/forms/confirm-button';
import type { Comment } from './review-query';

const WITHDRAW = graphql(`
  mutation WithdrawComment($fhir: FhirRelease, $type: String!, $id: ID!, $commentId: ID!) {
    withdrawComment(fhir: $fhir, type: $type, id: $id, commentId: $commentId) {
      id
    }
  }
`);

interface Props {
  artifact: ArtifactSummary;
  comment: Comment;
  /** They are withdrawn with it. */
  replies: Comment[];
}

export function WithdrawButton({ artifact, comment, replies }: Props) {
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
      onConfirm={() => request(WITHDRAW, { ...addressOf(artifact), commentId: comment.id })}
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
