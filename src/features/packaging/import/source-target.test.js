import { targetAmong } from './source-target.js';

const VERSIONS = [
  { version: '1.0.0', status: 'active' },
  { version: '1.1.0-draft', status: 'draft' },
];

test.each([
  ['1.0.0', 'draft', '1.0.0'],
  ['1.1.0', 'draft', '1.1.0-draft'],
  ['', 'draft', '1.1.0-draft'],
  ['1.2.0', 'draft', undefined],
  ['1.1.0', 'active', undefined],
])('a file of version "%s", imported as %s, is for %s', (version, status, expected) => {
  expect(targetAmong(VERSIONS, { version, status })?.version).toBe(expected);
});

test('a file with no version is for none of two drafts', () => {
  const versions = [...VERSIONS, { version: '2.0.0', status: 'draft' }];
  expect(targetAmong(versions, { version: '', status: 'draft' })).toBeUndefined();
});
