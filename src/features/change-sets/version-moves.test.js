import { isVersionMove } from './version-moves.js';

const url = 'http://example.org/Library/Leaf';
const moves = [{ url, from: '1.0.0', to: '1.1.0-draft' }];
const patch = (...lines) => ({ path: 'Library.content[0].data', lines: lines.join('\n') });
const pin = (before, after) => ({ path: 'Library.relatedArtifact[0].resource', before, after });

test.each([
  [true, { path: 'Library.version', before: '1.0.0', after: '1.1.0-draft' }],
  [true, pin(`${url}|1.0.0`, `${url}|1.1.0-draft`)],
  [true, pin(url, `${url}|1.1.0-draft`)],
  [true, patch('@@', "-include Leaf version '1.0.0'", "+include Leaf version '1.1.0'", ' x')],
  [false, { path: 'ValueSet.compose.include[0].version', before: '1.0.0', after: '1.1.0-draft' }],
  [false, pin(`${url}|1.0.0`, `${url}|2.0.0`)],
  [false, pin('http://example.org/Library/Other|1.0.0', `${url}|1.1.0-draft`)],
  [false, patch("-include Leaf version '1.0.0'", "+include Leaf version '2.0.0'")],
  [false, patch("-library A version '1.0.0'", "+library A version '1.1.0'", '+define B: 1')],
  [false, patch('-define A: 1', '+define A: 2')],
  [false, { path: 'Library.content[1].data' }],
])('it is %s that only a version moves in %j', (expected, change) => {
  expect(isVersionMove(change, moves)).toBe(expected);
});
