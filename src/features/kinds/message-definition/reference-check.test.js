import { notAbout } from './reference-check.js';

test('a reference that the message check reports is not reported by validation too', () => {
  const dangling = [{ rule: 'message-reference', path: 'a' }];
  const kept = [
    { rule: 'reference', path: 'b' },
    { rule: 'reference-target', path: 'a' },
  ];
  const covered = [
    { rule: 'reference', path: 'a' },
    { rule: 'bundle-reference', path: 'c' },
  ];
  expect(notAbout(dangling, [...covered, ...kept])).toEqual(kept);
});
