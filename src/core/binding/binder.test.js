import fc from 'fast-check';
import { Settings } from '../../settings.js';
import { TeamRules } from '../access/teams/team-rules.js';
import { VersionLine } from '../artifacts/version-line.js';
import { Binder } from './binder.js';
import { scopeOf } from './binding-scope.js';
import { BASE, edgeTo, stored } from './binding.fixtures.js';
import { Bindings } from './bindings.js';
import { CandidateLoader } from './matching/candidate-loader.js';
import { VersionRules } from './matching/version-rules.js';

const EVERYONE = { sees: 'all' };
const SEMVER = {
  algorithm: { name: 'semver', source: 'inferred' },
  warnings: [],
  draftWarnings: [],
};
const COMMON = `${BASE}/Library/Common`;
const draft = stored('Measure|1.0.0', 'draft');

/** The real binder and loader, over rows in memory. `inPackage` lists the rows of package 1. */
async function bind(rows, edge, options = {}) {
  const {
    source = draft,
    caller = EVERYONE,
    inPackage = [],
    external = [],
    teams = [],
    locked,
    ...scope
  } = options;
  const loader = new CandidateLoader(
    {
      byReferences: async (_, names) =>
        rows.filter(({ type, id }) => names.includes(`${type}/${id}`)),
    },
    {
      getAll: async (_, urls) =>
        urls.map(
          (url) =>
            new VersionLine(
              rows.filter((row) => row.url === url),
              SEMVER,
            ),
        ),
    },
    {
      byNames: async (_caller, _fhir, roles) =>
        (roles.includes('offers') ? rows : []).map((row) => ({
          ...row,
          indexedAs: row.name.toLowerCase(),
          offer: {
            form: 'include',
            name: row.name,
            version: row.version,
            position: 0,
            digest: row.digest,
          },
        })),
    },
    {
      byReferences: async () => [],
      holding: async () => new Map(inPackage.map(({ key }) => [key, [1]])),
    },
    { rules: async () => new TeamRules(teams) },
  );
  const binder = new Binder(
    loader,
    { bytesOfAll: async () => [] },
    Object.assign(new Settings(), { external }),
  );
  const packages = inPackage.length > 0 ? [1] : undefined;
  const request = { source, edge: typeof edge === 'string' ? edgeTo(edge) : edge, locked };
  const [bound] = await binder.bind(caller, [
    { ...request, scope: { ...scopeOf(), packages, ...scope } },
  ]);
  return bound;
}

const versionFor = async (...given) => {
  const { artifact, status } = await bind(...given);
  return artifact?.version ?? status;
};
const pin = (kind, version) => VersionRules.NONE.over([{ kind, url: COMMON, version }]);

describe('a canonical', () => {
  const rows = [
    stored('Common|1.0.0'),
    stored('Common|1.1.0'),
    stored('Common|2.0.0'),
    stored('Common|3.0.0', 'draft'),
  ];
  const [first, , , next] = rows;

  test.each([
    ['', '2.0.0'],
    ['|1.0.0', '1.0.0'],
    ['|1.x', '1.1.0'],
    ['|3.0.0', '3.0.0'],
    ['|1.0.1', 'missing'],
  ])('URL%s means %s', async (suffix, version) => {
    expect(await versionFor(rows, COMMON + suffix)).toBe(version);
  });

  test('that is missing lists the versions that are held', async () => {
    const { nearMisses } = await bind(rows, `${COMMON}|9.0.0`);
    expect(nearMisses).toEqual(rows.toReversed());
  });

  test('does not lead to a draft that the caller may not see', async () => {
    expect(await versionFor(rows, `${COMMON}|3.0.0`, { caller: { sees: 'released' } })).toBe(
      'missing',
    );
  });

  test('with no version means the draft that is released with its source', async () => {
    const moving = new Map([[COMMON, next]]);
    expect(await versionFor(rows, COMMON, { moving })).toBe('3.0.0');
    expect(await versionFor(rows, `${COMMON}|1.x`, { moving })).toBe('1.1.0');
  });

  test("with no version means the copy in its source's package", async () => {
    expect(await versionFor(rows, COMMON, { inPackage: [first] })).toBe('1.0.0');
  });

  test("a draft's pin goes before its package's copy, and a published source's does not", async () => {
    const options = { inPackage: [first], pins: pin('default', '1.1.0') };
    expect(await versionFor(rows, COMMON, options)).toBe('1.1.0');
    expect(await versionFor(rows, COMMON, { ...options, source: stored('Published|1.0.0') })).toBe(
      '1.0.0',
    );
  });

  test.each([
    ['default', '', '1.1.0'],
    ['default', '|1.0.0', '1.0.0'],
    ['force', '|1.0.0', '1.1.0'],
    ['check', '|1.1.0', '1.1.0'],
    ['check', '|1.0.0', 'missing'],
  ])('under a %s pin of 1.1.0, URL%s means %s', async (kind, suffix, version) => {
    expect(await versionFor(rows, COMMON + suffix, { request: pin(kind, '1.1.0') })).toBe(version);
  });

  test('is external if --external covers it and nothing released is held', async () => {
    const external = [`${BASE}/Library/`];
    expect(await versionFor([], COMMON, { external })).toBe('external');
    expect(await versionFor([next], COMMON, { external })).toBe('external');
    expect(await versionFor(rows, COMMON, { external })).toBe('2.0.0');
  });

  describe('under a lock', () => {
    const lock = new Bindings([]);
    const locked = { status: 'resolved', artifact: first };

    test('means what is locked, whatever has been stored since', () =>
      fc.assert(
        fc.asyncProperty(fc.subarray(rows), async (held) => {
          expect(
            await versionFor(held, COMMON, { lock, locked, pins: pin('force', '2.0.0') }),
          ).toBe('1.0.0');
        }),
        { seed: 1, numRuns: 20 },
      ));

    test('stays missing if the lock does not list it', async () => {
      expect(await versionFor(rows, COMMON, { lock })).toBe('missing');
    });

    test("gives way to the request's own pin", async () => {
      expect(await versionFor(rows, COMMON, { lock, locked, request: pin('force', '2.0.0') })).toBe(
        '2.0.0',
      );
    });
  });
});

describe('an include in CQL', () => {
  const include = (name, version) => edgeTo(name, { form: 'include', cql: { name, version } });

  test('means exactly that name and version', async () => {
    const rows = [stored('Common|1.0.0'), stored('Common|2.0.0')];
    expect(await versionFor(rows, include('Common', '1.0.0'))).toBe('1.0.0');
    expect(await versionFor(rows, include('Common'))).toBe('2.0.0');
    expect(await versionFor(rows, include('Common', '1.0'))).toBe('missing');
    expect(await versionFor(rows, include('common', '1.0.0'))).toBe('missing');
  });

  test("of two urls means the one that the source lists, else a release, else the source's neighbour", async () => {
    const elsewhere = stored('Common|1.0.0', 'active', { base: 'http://example.com' });
    const [near, nearDraft] = [stored('Common|1.0.0'), stored('Common|1.0.0', 'draft')];
    const urlFor = async (rows, scope) =>
      (await bind(rows, include('Common', '1.0.0'), scope)).artifact.url;
    expect(await urlFor([elsewhere, near], { listed: [new Set([elsewhere.url])] })).toBe(
      elsewhere.url,
    );
    expect(await urlFor([elsewhere, nearDraft])).toBe(elsewhere.url);
    expect(await urlFor([elsewhere, near])).toBe(near.url);
  });

  test('that two urls fit equally is ambiguous, and bound the same in any order', async () => {
    const rows = ['a', 'b'].map((host) =>
      stored('Common|1.0.0', 'active', { base: `http://${host}.example` }),
    );
    const one = await bind(rows, include('Common', '1.0.0'));
    const other = await bind(rows.toReversed(), include('Common', '1.0.0'));
    expect(one.caveat.rule).toBe('ambiguous-name');
    expect(other.artifact).toEqual(one.artifact);
  });

  test('of FHIRHelpers is built in, and a stray draft does not take its place', async () => {
    const helpers = include('FHIRHelpers', '4.0.1');
    expect(await versionFor([], helpers)).toBe('built-in');
    expect(await versionFor([stored('FHIRHelpers|4.0.1', 'draft')], helpers)).toBe('built-in');
    expect(await versionFor([stored('FHIRHelpers|4.0.1')], helpers)).toBe('4.0.1');
  });
});

describe("a name that another team's release has too", () => {
  const [THEIRS, NOBODYS] = ['http://theirs.example', 'http://nobodys.example'];
  const teams = [BASE, THEIRS].map((prefix) => ({ name: prefix, prefixes: [prefix] }));
  const including = (name, version) =>
    edgeTo(`${name}|${version}`, { form: 'include', cql: { name, version } });
  const theirs = stored('Common|1.0.0', 'active', { base: THEIRS });

  test.each([
    ['draft', BASE, 'draft', BASE],
    ['active', NOBODYS, 'draft', NOBODYS],
    ['draft', NOBODYS, 'draft', THEIRS],
    ['draft', BASE, 'active', THEIRS],
  ])(
    'beside one that is %s under %s, means for what is %s: %s',
    async (status, base, ofSource, meant) => {
      const rows = [theirs, stored('Common|1.0.0', status, { base })];
      const source = stored('Measure|1.0.0', ofSource);
      const { artifact } = await bind(rows, including('Common', '1.0.0'), { teams, source });
      expect(artifact.url).toBe(`${meant}/Library/Common`);
    },
  );

  test('means the built-in, unless theirs is listed', async () => {
    const helpers = stored('FHIRHelpers|4.0.1', 'active', { base: THEIRS });
    const statusWith = async (options) =>
      (await bind([helpers], including('FHIRHelpers', '4.0.1'), options)).status;
    expect(await statusWith({ teams })).toBe('built-in');
    expect(await statusWith({ teams, listed: [new Set([helpers.url])] })).toBe('resolved');
    expect(await statusWith({})).toBe('resolved');
  });
});
