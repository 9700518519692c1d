import { anchorOf, followAnchor } from './anchors.js';

const library = (lines, title = 'Title') => ({
  resourceType: 'Library',
  title,
  content: [{ contentType: 'text/cql', data: Buffer.from(lines).toString('base64') }],
});
const before = library('a\nb\nc\nd');
const follow = (target, after) => followAnchor(after, target, anchorOf(before, target));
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
