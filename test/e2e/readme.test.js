import { execFile } from 'node:child_process';
import { readdirSync, readFileSync, existsSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { COMMAND, folderWith, inProject } from '../support/command.js';
import { useServer } from '../support/server.js';

const server = useServer({ flags: ['--samples'], env: {} });
const blocksIn = (file, language) =>
  [
    ...readFileSync(inProject(file), 'utf8').matchAll(
      new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, 'g'),
    ),
  ].map(([, text]) => text);
const pages = readdirSync(inProject('docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);

test('every GraphQL example in the docs runs on the samples', async () => {
  const examples = pages
    .flatMap((page) => blocksIn(page, 'graphql').map((query) => [page, query]))
    .filter(([, query]) => query.startsWith('{'));
  expect(examples.length).toBeGreaterThan(0);
  for (const [page, query] of examples) {
    const path = page === 'docs/fhir-graphql.md' ? '$graphql' : '/graphql';
    const { body } = await server.anonymous.post(
      path,
      { query },
      { 'content-type': 'application/json' },
    );
    expect(body).toEqual({ data: expect.anything() });
  }
});

/** Runs a page's `console` blocks in one shell. In what they show, "…" stands for any text. */
async function expectCommandsToWork(page) {
  const steps = blocksIn(page, 'console')
    .join('')
    .replaceAll('http://127.0.0.1:3000', server.address)
    .replaceAll('\\\n', '')
    .split(/^\$ /m)
    .slice(1)
    .map((step) => step.trimEnd().split('\n'));
  const script = [
    `canonry() { "${process.execPath}" "${inProject(COMMAND)}" "$@"; }`,
    ...steps.map(([command]) => `${command.replace('npx canonry', 'canonry')}\necho '<end>'`),
  ].join('\n');
  // Some commands write files, so they run in a stand-in for the clone.
  const cwd = folderWith();
  symlinkSync(inProject('artifacts'), join(cwd, 'artifacts'));
  symlinkSync(server.data, join(cwd, 'data'));
  const { stdout } = await promisify(execFile)('bash', ['-ec', script], {
    cwd,
    env: { PATH: process.env.PATH, CANONRY_SERVER: server.address },
  });
  const outputs = stdout.split('<end>\n');
  for (const [index, [, ...shown]] of steps.entries()) {
    const pattern = shown
      .join('\n')
      .split('…')
      .map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'))
      .join('[^]*');
    expect(outputs[index].trim()).toMatch(new RegExp(`^${pattern}$`));
  }
  return steps.length;
}

test.each(pages.filter((page) => blocksIn(page, 'console').length > 0))(
  'every command in %s gives what it shows',
  async (page) => {
    expect(await expectCommandsToWork(page)).toBeGreaterThan(0);
  },
);

// After the pages, because it releases the draft that they show.
test('every command in the README gives what it shows', async () => {
  expect(await expectCommandsToWork('README.md')).toBeGreaterThan(10);
});

const proseOf = (path) => readFileSync(path, 'utf8').replace(/```[^]*?```/g, '');

const anchorsIn = (path) =>
  [...proseOf(path).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test('every link between the docs leads to a file, and to the heading that it names', () => {
  const topPages = readdirSync(inProject()).filter((name) => name.endsWith('.md'));
  const broken = [...topPages, ...pages].flatMap((page) =>
    [...proseOf(inProject(page)).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)]
      .filter(([, file, anchor]) => {
        const path = file ? inProject(dirname(page), file) : inProject(page);
        return !existsSync(path) || (anchor !== undefined && !anchorsIn(path).includes(anchor));
      })
      .map(([link]) => `${page}: ${link.slice(2, -1)}`),
  );
  expect(broken).toEqual([]);
});
