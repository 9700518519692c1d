import { BASE, dependency, stored } from './binding.fixtures.js';
import { Bindings } from './bindings.js';
import { withStaleEntriesBound } from './closure-rules.js';
import { conflictsAmong, missingFindings, neededBelow } from './dependency.js';

const [root, common, leaf] = [stored('Root|1'), stored('Common|1'), stored('Leaf|1')];

test('what is needed below a member ends at a circle, and leaves out citations and profiles', () => {
  const needed = [dependency(root, common), dependency(common, leaf), dependency(leaf, root)];
  const cited = stored('Cited|1');
  const others = [
    dependency(root, cited, { followed: false }),
    dependency(cited, `${BASE}/Library/Gone`),
    dependency(root, stored('Profile|1'), { relation: 'conforms-to' }),
  ];
  expect(neededBelow(root, new Bindings([...others, ...needed]))).toEqual(needed);
});

test('two versions of one url conflict, and a retired revision of one release does not', () => {
  const newer = stored('Common|2');
  expect(conflictsAmong([root, common, newer])).toEqual([
    { url: common.url, artifacts: [newer, common] },
  ]);
  expect(conflictsAmong([common, { ...common, status: 'retired', digest: 'other' }])).toEqual([]);
});

test('a missing target is reported once, under the name that CQL gives it', () => {
  const url = `${BASE}/ValueSet/1.2.3`;
  const findings = missingFindings([
    dependency(root, url),
    dependency(common, url, { cql: { name: 'Drinks' } }),
  ]);
  expect(findings).toMatchObject([
    { severity: 'warning', message: expect.stringContaining('needs it as "Drinks"') },
  ]);
});

test('a listed Library that is missing means what the CQL includes, if the versions agree', () => {
  const include = dependency(root, common, {
    form: 'include',
    cql: { name: 'Common', version: '1' },
  });
  const entry = (version) =>
    withStaleEntriesBound([
      dependency(root, `http://old.example/Library/Common|${version}`),
      include,
    ])[0];
  expect(entry('1')).toMatchObject({ artifact: common, caveat: { rule: 'stale-entry' } });
  expect(entry('2').status).toBe('missing');
});
