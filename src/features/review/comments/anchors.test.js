import { Hash } from 'node:crypto';
import { Anchors } from './anchors.js';
import { commentsFromRows } from './comment.js';

const library = (lines, title = 'Title') => ({
  resourceType: 'Library',
  title,
  content: [{ contentType: 'text/cql', data: Buffer.from(lines).toString('base64') }],
});
const before = library('a\nb\nc\nd');
const follow = (target, after) => new Anchors(after).follow(target, new Anchors(before).of(target));
const LINES = '#Library.content[0]';

test.each([
  ['stay', 'a\nb\nc\nchanged', `${LINES}:2-3`],
  ['are saved with other line ends', 'a\r\nb\r\nc\r\nd', `${LINES}:2-3`],
  ['move', 'new\nnew\na\nb\nc\nd', `${LINES}:4-5`],
  ['change', 'a\nb\nchanged\nd', undefined],
  ['move and are there twice', 'b\nc\na\nb\nc', undefined],
])('a comment on lines that %s', (_, text, target) => {
  expect(follow(`${LINES}:2-3`, library(text))).toBe(target);
});

test('a comment on an element is outdated only when that element changes', () => {
  expect(follow('#Library.title', library('other'))).toBe('#Library.title');
  expect(follow('#Library.title', library('a\nb\nc\nd', 'Other'))).toBeUndefined();
});

describe('1,000 comments on 2,000 lines, after an edit', () => {
  /** Gives their targets now, and the length of each text that was hashed to find them. */
  function list(lines, span) {
    const anchors = new Anchors(library(lines.join('\n')));
    const rows = Array.from({ length: 1000 }, (_, index) => {
      const target = `${LINES}:${index + 1}-${index + span}`;
      return { id: `${index}`, targets: [target], anchors: [anchors.of(target)] };
    });
    const update = jest.spyOn(Hash.prototype, 'update');
    const comments = commentsFromRows(rows, library(['new', ...lines].join('\n')));
    const hashed = update.mock.calls.map(([text]) => text.length);
    update.mockRestore();
    return { targets: comments.map(({ currentTargets }) => currentTargets[0]), hashed };
  }

  test('are all followed from one pass over the lines', () => {
    const lines = Array.from({ length: 2000 }, (_, index) => `define Line${index}: true`);
    const { targets, hashed } = list(lines, 2);
    expect(targets).toEqual(targets.map((_, index) => `${LINES}:${index + 2}-${index + 3}`));
    expect(hashed.length).toBe(2001 + 2 * 1000);
  });

  test('take bounded work even if each could be in a hundred places', () => {
    const lines = Array.from({ length: 2000 }, (_, at) => `${at % 2 ? at : at % 20}`.padEnd(80));
    const { targets, hashed } = list(lines, 900);
    expect(hashed.reduce((sum, length) => sum + length)).toBeLessThan(30_000_000);
    expect([targets[0], targets[999]]).toEqual([`${LINES}:2-901`, undefined]);
  });
});
