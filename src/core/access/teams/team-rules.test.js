import fc from 'fast-check';
import { ACTIONS, Forbidden, may, ROLES, Unauthenticated } from '../permissions.js';
import { TeamRules } from './team-rules.js';

const BASE = 'http://example.org';
const at = (path) => ({ url: `${BASE}/${path}` });
const as = (user, role, groups) => ({ user, role, sees: 'all', groups });
const teamOf = (name, fields) => ({
  name,
  prefixes: [`${BASE}/${name}`],
  members: [],
  maintainers: [],
  groups: [],
  vendorPrefixes: [],
  approvals: null,
  ...fields,
});

const cardio = teamOf('cardio', {
  members: ['Ana'],
  maintainers: ['raj'],
  groups: ['hearts'],
  vendorPrefixes: [`${BASE}/terms/`, `${BASE}/kids`],
  approvals: 0,
});
const kids = teamOf('kids', { prefixes: [`${BASE}/kids`, `${BASE}/cardio/kids/`], approvals: 3 });
const rules = new TeamRules([cardio, kids]);
const [ours, theirs, nobodys] = [at('cardio/a'), at('cardio/kids/a'), at('cardiology/a')];

test('a url belongs to the team with the longest prefix', () => {
  expect([ours, theirs, nobodys, { url: null }].map((it) => rules.ownerOf(it))).toEqual([
    cardio,
    kids,
    undefined,
    undefined,
  ]);
});

test.each([
  ['an outsider', as('lee', 'reviewer'), ['comment']],
  ['a member who reads', as('ana', 'reader'), []],
  ['a member who writes', as('ANA', 'author'), ['comment', 'edit']],
  ['a member who reviews', as('ana', 'reviewer'), ['comment', 'edit', 'approve']],
  ["a member by the team's name", as('lee', 'author', ['cardio']), ['comment', 'edit']],
  ['a member by a group', as('lee', 'author', ['other', 'hearts']), ['comment', 'edit']],
  ['a user with the name of a group', as('hearts', 'author', ['raj']), ['comment']],
  ['a maintainer who reads', as('raj', 'reader'), []],
  ['a maintainer', as('raj', 'author'), ['comment', 'edit', 'release', 'retire']],
  ['nobody', { sees: 'all' }, []],
])("at a team's url, %s has these rights", (_, caller, expected) => {
  const asked = ['comment', 'edit', 'approve', 'release', 'retire', 'store-released'];
  expect(asked.filter((action) => rules.may(caller, action, [ours]))).toEqual(expected);
});

test.each([
  [as('ana', 'author'), 'edit', [ours, theirs], `${theirs.url} belongs to the team "kids"`],
  [as('ana', 'author'), 'approve', [ours], 'takes the role reviewer'],
  [as('ana', 'reviewer'), 'release', [ours], "a maintainer of the artifact's team"],
  [as('raj', 'reader'), 'release', [ours], 'The role reader may not release'],
  [as('raj', 'author'), 'retire', [theirs], 'Only its maintainers may retire'],
  [as('raj', 'author'), 'release', [ours, nobodys], `${nobodys.url} belongs to no team`],
  [as('raj', 'author'), 'release', [], 'No team has anything in it'],
])('%j is told why they may not %s', (caller, action, all, reason) => {
  expect(() => rules.demand(caller, action, all)).toThrow(reason);
});

test('only what is of the same team, or of none, moves along', () => {
  expect([ours, theirs, nobodys].map((it) => rules.movesWith(ours, it))).toEqual([
    true,
    false,
    true,
  ]);
  expect(rules.movesWith(nobodys, ours)).toBe(false);
});

test('a release needs the most approvals that any of its urls does', () => {
  const sets = [[], [ours], [ours, nobodys], [ours, theirs, nobodys]];
  expect(sets.map((all) => rules.approvalsFor(all, 2))).toEqual([2, 0, 2, 3]);
});

test("a vendor prefix is for the team's maintainers, and never opens another team's urls", () => {
  const [raj, terms] = [as('raj', 'author'), at('terms/a')];
  expect(rules.mayVendor(raj, [kids, cardio], terms)).toBe(true);
  expect(rules.mayVendor(raj, [kids], terms)).toBe(false);
  expect(rules.mayVendor(as('ana', 'reviewer'), [cardio], terms)).toBe(false);
  for (const it of [at('terms2/a'), at('kids/a'), { url: null }])
    expect(rules.mayVendor(raj, [cardio], it)).toBe(false);
});

describe('for any teams', () => {
  const USERS = ['ana', 'raj', 'lee'];
  const segment = fc.constantFrom('a', 'ab', 'b');
  const paths = fc.array(segment, { minLength: 1, maxLength: 3 }).map((it) => it.join('/'));
  const someUsers = fc.subarray(USERS);
  const anyTeams = fc
    .uniqueArray(fc.tuple(paths, someUsers, someUsers), {
      selector: ([path]) => path,
      maxLength: 5,
    })
    .map((all) =>
      all.map(([path, members, maintainers]) => teamOf(path, { members, maintainers })),
    );
  const cases = fc.record({
    teams: anyTeams,
    caller: fc.oneof(
      {
        weight: 9,
        arbitrary: fc
          .tuple(fc.constantFrom(...USERS), fc.constantFrom(...ROLES))
          .map((it) => as(...it)),
      },
      fc.constant({ sees: 'all' }),
    ),
    all: fc.array(paths.map(at), { maxLength: 3 }),
  });
  const holds = (name, check) =>
    test(name, () => {
      const property = fc.property(cases, (it) => void check(new TeamRules(it.teams), it));
      fc.assert(property, { seed: 20270102, numRuns: 200 });
    });
  const byRole = (caller) => ACTIONS.filter((action) => may(caller, action));

  holds(
    'the owner has the most segments in common, in any order of teams',
    (it, { teams, all }) => {
      for (const place of all) {
        const covering = teams.filter(({ name }) => `${place.url}/`.startsWith(`${BASE}/${name}/`));
        const [longest] = covering.sort((a, b) => b.name.length - a.name.length);
        expect(it.ownerOf(place)).toBe(longest);
        expect(new TeamRules(teams.toReversed()).ownerOf(place)).toBe(longest);
      }
    },
  );

  holds('roles alone decide under no team, and for an admin', (it, { caller, all }) => {
    const free = all.filter((place) => caller.role === 'admin' || !it.ownerOf(place));
    expect(it.actionsOn(caller, free)).toEqual(byRole(caller));
    expect(new TeamRules().actionsOn(caller, all)).toEqual(byRole(caller));
  });

  holds('a team adds nothing to a role but releasing and retiring', (it, { caller, all }) => {
    const gained = it.actionsOn(caller, all).filter((action) => !may(caller, action));
    const maintainsAll =
      all.length > 0 && all.every((place) => it.ownerOf(place)?.maintainers.includes(caller.user));
    const gains = maintainsAll && ['author', 'reviewer'].includes(caller.role);
    expect(gained).toEqual(gains ? ['release', 'retire'] : []);
  });

  holds('one url of another team takes away every right to change', (it, { caller, all }) => {
    const isForeign = ({ members, maintainers }) =>
      ![...members, ...maintainers].includes(caller.user);
    if (caller.role !== 'admin' && it.ownersOf(all).some(isForeign))
      expect(it.actionsOn(caller, all)).toEqual(
        byRole(caller).filter((action) => /^(read|evaluate|comment|run-tests)/.test(action)),
      );
  });

  holds('a demand refuses just what is not allowed', (it, { caller, all }) => {
    for (const action of ['read', 'edit', 'approve', 'release', 'manage-teams']) {
      const demanding = () => it.demand(caller, action, all);
      if (it.may(caller, action, all)) {
        demanding();
        it.demandSomewhere(caller, action);
      } else expect(demanding).toThrow(caller.role ? Forbidden : Unauthenticated);
    }
  });
});
