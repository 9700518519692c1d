import { roleIn } from './role-claim.js';

test.each([
  ['role', 'author', 'author'],
  ['role', ['other', 'reviewer', 'reader'], 'reviewer'],
  ['role', 'reader author', 'author'],
  ['scope', 'openid profile reviewer', 'reviewer'],
  ['groups', ['Help desk admin trainees'], undefined],
  ['groups', ['Help desk admin trainees', 'reader'], 'reader'],
  ['groups', ['reader admin'], undefined],
  ['groups', 'Help desk admin trainees', undefined],
  ['scp', ['not an admin'], undefined],
  ['role', { admin: true }, undefined],
  ['role', undefined, undefined],
])('the claim %s with the value %j gives the role %s', (claim, value, role) => {
  expect(roleIn(claim, value)).toBe(role);
});
