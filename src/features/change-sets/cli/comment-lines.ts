import { indented } from '../../../api/cli/output.js';
import type { ListedComment } from '../../../client/index.js';

function kindOf({ type, replyTo, resolved, claimed }: ListedComment): string {
  if (replyTo !== null) return 'reply';
  if (claimed) return `${type}, as claimed in the resource`;
  if (type !== 'review') return `${type} comment`;
  return resolved ? 'resolved thread' : 'open thread';
}

const linesOf = (comment: ListedComment): string[] => [
  [comment.user ?? 'Someone', comment.authoredOn?.slice(0, 10), kindOf(comment), comment.id]
    .filter(Boolean)
    .join('  '),
  ...indented(comment.member && comment.replyTo === null ? [`On ${comment.member}:`] : []),
  ...indented(comment.text.trim().split(/\r?\n/)),
];

/** Oldest first, with each reply under its thread. */
export const commentLines = (comments: readonly ListedComment[]): string[] =>
  comments.length === 0
    ? ['There are no comments.']
    : comments
        .filter(({ replyTo }) => replyTo === null)
        .flatMap((first) => [
          ...linesOf(first),
          ...indented(comments.filter(({ replyTo }) => replyTo === first.id).flatMap(linesOf)),
        ]);
