import { stored } from '../../../core/binding/binding.fixtures.js';
import { Family } from '../family.js';
import { versionsToRelease } from './release-version.js';

const family = new Family(
  ['Root|1.0-draft', 'InStep|1.0-draft', 'Own|5.0', 'Unversioned'].map((name) =>
    stored(name, 'draft'),
  ),
);

test.each([
  [{}, '1.0 1.0 5.0 1.0'],
  [{ version: '2.0' }, '2.0 2.0 5.0 2.0'],
  [{ version: '2.0', versionBehavior: 'default' }, '1.0 1.0 5.0 2.0'],
  [{ version: '2.0', versionBehavior: 'force' }, '2.0 2.0 2.0 2.0'],
])('with %j a family is released as %s', (request, versions) => {
  expect([...versionsToRelease(family, request).values()].join(' ')).toBe(versions);
});

test('"check" refuses a child that has another version', () => {
  expect(() => versionsToRelease(family, { version: '1.0', versionBehavior: 'check' })).toThrow(
    /Own.* would be released as "5.0", not as "1.0"/,
  );
});
