import type { Command } from 'commander';
import { perCall, type ClientFlags } from '../../../api/cli/flags.js';
import { printJson, printLines } from '../../../api/cli/output.js';
import type { ListedComment } from '../../../client/index.js';
import { COMMENT_TYPES } from '../../review/comments/comment.js';
import { commentLines } from './comment-lines.js';
import type { Subject } from './subject.js';
import { onSubject, subjectOf } from './subject-argument.js';

interface CommentFlags extends ClientFlags {
  text?: string;
  thread?: true;
  type?: string;
  reply?: string;
  resolve?: string;
  reopen?: string;
  list?: true;
}

function describePosted(
  { id, type, replyTo }: ListedComment,
  { name, argument }: Subject,
): string[] {
  if (replyTo !== null) return [`Replied to thread ${replyTo}.`];
  if (type !== 'review') return [`Commented on ${name}.`];
  return [
    `Opened thread ${id} on ${name}.`,
    `It blocks the release until it is resolved: canonry comment ${argument} --resolve ${id}`,
  ];
}

async function comment(
  id: string,
  argument: string | undefined,
  flags: CommentFlags,
  command: Command,
): Promise<void> {
  const [text, settled] = [argument ?? flags.text, flags.resolve ?? flags.reopen];
  if (argument !== undefined && flags.text !== undefined)
    command.error('error: give the text once, either as an argument or with --text');
  if (flags.list && text !== undefined) command.error('error: --list takes no text');
  if (!flags.list && text === undefined && settled === undefined)
    command.error('error: give the text of the comment, or one of --list, --resolve and --reopen');

  const subject = await subjectOf(id, flags);
  let answer: ListedComment | ListedComment[] = [];
  const lines: string[] = [];
  if (flags.list) {
    answer = await subject.review.comments();
    lines.push(...commentLines(answer));
  }
  if (text !== undefined) {
    const type = flags.thread ? 'review' : flags.type;
    answer = await subject.review.comment({ text, type, replyTo: flags.reply ?? settled });
    lines.push(...describePosted(answer, subject));
  }
  if (settled !== undefined) {
    answer = await subject.review.setResolved(settled, flags.resolve !== undefined);
    lines.push(`${answer.resolved ? 'Resolved' : 'Reopened'} thread ${answer.id}.`);
  }
  if (flags.json) printJson(answer);
  else printLines(lines);
}

export function commentCommand(): Command {
  const modes = [
    perCall(
      '--thread',
      'open a thread, which blocks the release; the default on a single artifact',
    ),
    perCall('--type <type>', "the comment's type; review opens a thread").choices(COMMENT_TYPES),
    perCall('--reply <thread>', 'reply to the thread with this id'),
    perCall('--resolve <thread>', 'resolve the thread with this id; any text is a last reply'),
    perCall('--reopen <thread>', 'open it again'),
    perCall('--list', 'print the comments, with their ids'),
  ];
  const command = onSubject('comment', 'comment, or list, answer and resolve threads')
    .argument('[text]', 'the comment, in Markdown')
    .addOption(perCall('--text <text>', 'the same, as a flag'))
    .action(comment);
  for (const mode of modes)
    command.addOption(mode.conflicts(modes.filter((it) => it !== mode).map((it) => it.name())));
  return command;
}
