import { numberFrom } from '../../../fhir/json.js';
import { diffLines } from './diff-lines.js';

const difference = (change, name, changes = []) => ({
  canonical: `http://x/${name}|2`,
  previous: change === 'added' ? null : `http://x/${name}|1`,
  change,
  changes,
  breakingChanges: [],
  cases: [],
});

test('text is a unified diff, and an element has its two values, with all their digits', () => {
  const changes = [
    { path: 'Library.content[0].data', kind: 'changed', lines: '@@ -1,1 +1,1 @@\n-18\n+16\n' },
    {
      path: 'Library.extension[0].valueDecimal',
      kind: 'changed',
      before: numberFrom('1.0'),
      after: numberFrom('1.00'),
    },
    { path: 'Library.purpose', kind: 'added', before: null, after: 'One\nTwo' },
  ];
  expect(diffLines([difference('changed', 'A', changes)], 0).join('\n')).toBe(`--- http://x/A|1
+++ http://x/A|2
Library.content[0].data (changed)
@@ -1,1 +1,1 @@
-18
+16
Library.extension[0].valueDecimal (changed)
-1.0
+1.00
Library.purpose (added)
+One
+Two`);
});

test('what is added, follows or is vendored is summarised unless it is asked for', () => {
  const changes = [{ path: 'Library.title', kind: 'added', after: 'New' }];
  const added = Array.from({ length: 500 }, (_, index) => difference('added', index, changes));
  const all = [...added, difference('follows', 'B')];
  const lines = diffLines(all, 1000);
  expect(lines.length).toBeLessThan(20);
  expect(lines).toEqual(
    expect.arrayContaining(['500 added:', '    http://x/B|2', '1000 vendored.']),
  );
  expect(diffLines(all, 1000, true).filter((line) => line === '+New')).toHaveLength(500);
});
