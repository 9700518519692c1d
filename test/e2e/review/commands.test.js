import { execFileSync } from 'node:child_process';
import { canonry, inProject } from '../../support/command.js';
import { attachment, library, newUrl } from '../../support/resources.js';
import { useServer } from '../../support/server.js';

const server = useServer();
let author, reviewer;
beforeAll(async () => {
  [author, reviewer] = [await server.user('author', 'ana'), await server.user('reviewer', 'raj')];
});

// A CI job may well have these for reasons of its own.
const STRAY = { CANONRY_VERSION: '9.9.9', CANONRY_TEXT: 'Stray', CANONRY_TITLE: 'Stray' };
const run = ({ token }, ...args) =>
  canonry(args, { env: { CANONRY_SERVER: server.address, CANONRY_TOKEN: token, ...STRAY } });

/** Gives what a command prints, and fails unless it succeeds. */
async function outputOf(user, ...args) {
  const { code, stdout, stderr } = await run(user, ...args);
  if (code !== 0) throw new Error(`canonry ${args.join(' ')} exited with ${code}: ${stderr}`);
  return stdout;
}

const cql = (version, limit) => [
  attachment('text/cql', `library Invented version '${version}'\n\ndefine "Limit": ${limit}\n`),
];

test('a change set goes from a new draft, through a thread and a waiver, to its release', async () => {
  const { url } = await server.admin.create(
    library({ status: 'active', content: cql('1.0.0', 18) }),
  );
  const user = await server.admin.create(
    library({
      name: 'User',
      status: 'active',
      relatedArtifact: [{ type: 'depends-on', resource: url }],
    }),
  );
  const drafted = JSON.parse(
    await outputOf(author, 'draft', url, '--version', '1.1.0', '--dependents', '--json'),
  );
  expect(drafted.artifacts.map((it) => it.canonical)).toEqual([
    `${url}|1.1.0`,
    `${user.url}|1.1.0`,
  ]);
  const id = String(drafted.changeSet);
  const path = `Library/${drafted.artifacts[0].id}`;
  await author.put(path, {
    ...(await author.get(path)).body,
    content: cql('1.1.0', 16),
    description: undefined,
  });

  const diff = await outputOf(author, 'diff', `#${id}`);
  expect(diff).toContain('-define "Limit": 18\n+define "Limit": 16');
  expect(diff).toContain(`1 with a new version only to follow a change:\n    ${user.url}|1.1.0`);

  await outputOf(author, 'comment', id, 'Blocks \u009b2Jnothing');
  const thread = JSON.parse(
    await outputOf(reviewer, 'comment', id, '--thread', '--text', 'Why 16?', '--json'),
  );
  const status = await run(author, 'status', id, '--json');
  expect(status.code).toBe(1);
  expect(status.json.members.map(({ change }) => change)).toEqual(['changed', 'follows']);
  expect(
    status.json.gates.map(({ problems }) => problems.map((it) => `${it.count} ${it.rule}`)),
  ).toEqual([['1 approvals'], ['1 open-thread'], ['1 cardinality'], [], []]);

  const refused = await run(server.admin, 'release', id);
  expect(refused).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Nothing was released.'),
  });
  expect(refused.stdout).toContain('✗ validity: 1 problem');
  expect(refused.stdout).toContain(`canonry waive ${id} --rule cardinality`);

  await outputOf(reviewer, 'comment', id, '--resolve', thread.id, 'The guideline says so.');
  expect(await outputOf(author, 'comment', id, '--list')).toMatch(
    /Blocks \uFFFD2Jnothing\nraj .* resolved thread .*\n {4}Why 16\?\n {4}raj .* reply .*\n {8}The guideline/,
  );
  await outputOf(
    reviewer,
    'waive',
    id,
    '--rule',
    'cardinality',
    '--reason',
    'Known',
    '--member',
    url,
  );
  expect((await run(reviewer, 'approve', id, '--digest', 'stale')).code).toBe(1);
  expect(await outputOf(reviewer, 'approve', id)).toContain(`canonry release ${id}`);
  expect(await outputOf(author, 'status', id)).toContain(
    `cardinality, for ${url}|1.1.0, by raj: Known`,
  );
  expect(await outputOf(server.admin, 'release', id)).toContain(
    `Released change set ${id}.\n2 members: 1 changed, 1 following`,
  );
  expect((await author.resolve(user.url)).body).toMatchObject({
    version: '1.1.0',
    status: 'active',
  });
});

test('a single draft is named by its url, and is reviewed, released and retired', async () => {
  const { url } = await server.admin.create(library({ status: 'active' }));
  expect((await run(author, 'submit', url)).stderr).toContain(
    `${url} has no draft. Its versions are: 1.0.0.`,
  );
  await author.create(library({ url, version: '1.1.0-draft', title: 'Renamed' }));

  expect(await outputOf(author, 'submit', url, '--reviewer', 'raj')).toContain(
    `Submitted ${url}|1.1.0-draft.`,
  );
  const diff = await outputOf(author, 'diff', url);
  expect(diff).toContain('Library.title (changed)\n-Invented\n+Renamed');
  expect(diff).not.toContain('Library.status');
  await outputOf(reviewer, 'request-changes', url, '--text', 'Not yet');
  const thread = JSON.parse(await outputOf(reviewer, 'comment', url, 'Why?', '--json'));
  const { code, json } = await run(author, 'status', url, '--json');
  expect([code, json.state]).toEqual([1, 'changes-requested']);
  expect(json.members).toEqual([
    { canonical: `${url}|1.1.0-draft`, type: 'Library', change: 'changed' },
  ]);
  expect(json.gates[1]).toMatchObject({
    name: 'threads',
    met: false,
    problems: [{ rule: 'open-thread', count: 1 }],
  });

  await outputOf(reviewer, 'comment', url, '--resolve', thread.id);
  await outputOf(reviewer, 'approve', url, '--digest', json.approvalDigest);
  expect(await outputOf(server.admin, 'release', url)).toBe(`Released ${url}|1.1.0.\n`);
  expect((await run(server.admin, 'retire', url)).stderr).toContain(
    'has 2 active versions: 1.1.0, 1.0.0.',
  );
  expect(await outputOf(server.admin, 'retire', `${url}|1.0.0`)).toContain(`Retired ${url}|1.0.0.`);
});

test('a change set is opened, added to, edited, listed and closed', async () => {
  const { url } = await server.admin.create(library({ status: 'active' }));
  const [first, second] = [
    await author.create(library({ url, version: '2.0.0' })),
    await author.create(library()),
  ];
  const opened = JSON.parse(await outputOf(author, 'open', '--title', 'By hand', url, '--json'));
  const id = String(opened.id);
  expect(await outputOf(author, 'add', id, second.url)).toContain('It has 2 members.');
  expect(await outputOf(author, 'remove', id, url)).toContain('It has 1 member.');
  const edited = await run(
    author,
    'edit',
    id,
    '--external',
    'http://a.example/',
    '--external',
    'http://b.example/',
    '--json',
  );
  expect(edited.json).toMatchObject({
    title: 'By hand',
    externals: ['http://a.example/', 'http://b.example/'],
  });
  expect(await outputOf(author, 'change-sets')).toMatch(
    new RegExp(`^${id}  editing  1 member +ana  By hand$`, 'm'),
  );
  await outputOf(author, 'close', id, '--delete-drafts');
  const statusOf = async (draft) => (await author.get(`Library/${draft.id}`)).status;
  expect([await statusOf(first), await statusOf(second)]).toEqual([200, 410]);
});

test('compile gives the line and column of an error, and search finds the Library', async () => {
  const url = newUrl();
  await author.create(library({ url, title: 'Zebra', content: cql('1.0.0', 'Unknown') }));
  const compiled = await run(author, 'compile', url, '--store');
  expect(compiled.code).toBe(1);
  expect(compiled.stdout).toMatch(
    /:3:17: error: .*Unknown.*\n.* does not compile: 1 error\. Nothing was stored\./,
  );
  expect(await outputOf(author, 'search', 'zeb', 'invent')).toBe(
    `r4  Library  draft  ${url}|1.0.0  Zebra\n`,
  );
});

test.each([
  [['status', '999'], 1, 'There is no change set with the id "999".'],
  [['status', 'http://example.org/none'], 1, 'No artifact in FHIR R4 has the url'],
  [['close', 'seven'], 2, 'Give the id of a change set'],
  [['comment', '1'], 2, 'give the text of the comment'],
  [['draft', 'http://example.org/none'], 2, "required option '--version <version>'"],
])('%j is refused with its cause', async (args, code, cause) => {
  expect(await run(author, ...args)).toMatchObject({
    code,
    stderr: expect.stringContaining(cause),
  });
});

describe('the help', () => {
  let commands;
  beforeAll(() => {
    commands = JSON.parse(
      execFileSync(process.execPath, [inProject('test/support/describe-commands.js')]),
    );
  });

  test('of every command has an example, which parses and runs that command', () => {
    expect(commands.length).toBeGreaterThan(30);
    expect(commands.filter(({ examples }) => examples.length === 0)).toEqual([]);
    const wrong = commands.flatMap(({ name, examples }) =>
      examples.filter(({ outcome }) => !`${outcome} `.startsWith(`runs ${name} `)),
    );
    expect(wrong).toEqual([]);
  });

  test('offers no environment variable for a value of one call', () => {
    const perCall = /^CANONRY_(VERSION|TITLE|TEXT|DESCRIPTION|REASON|RULE|CHANGE)$/;
    expect(commands.filter(({ variables }) => variables.some((it) => perCall.test(it)))).toEqual(
      [],
    );
  });

  test("--version before a command is still the product's", async () => {
    expect((await canonry(['--version'])).stdout).toMatch(/^\d+\.\d+\.\d+/);
  });
});
