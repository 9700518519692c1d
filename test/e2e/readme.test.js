import { execFile } from 'node:child_process';
import { readdirSync, readFileSync, existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { inProject } from '../support/command.js';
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
  const queries = pages
    .flatMap((page) => blocksIn(page, 'graphql'))
    .filter((query) => query.startsWith('{'));
  expect(queries.length).toBeGreaterThan(0);
  for (const query of queries)
    expect((await server.anonymous.graphql(query)).errors).toBeUndefined();
});

test('every command in the README gives what it shows, where "…" stands for any text', async () => {
  const steps = blocksIn('README.md', 'console')
    .join('')
    .split(/^\$ /m)
    .slice(1)
    .map((step) => step.trimEnd().split('\n'));
  const script = steps
    .map(([command]) => `${command}\necho '<end>'`)
    .join('\n')
    .replaceAll('http://127.0.0.1:3000', server.address)
    .replaceAll('data/admin-token', join(server.data, 'admin-token'))
    .replaceAll('npx canonry', `"${process.execPath}" dist/src/cli/main.js`);
  const { stdout } = await promisify(execFile)('bash', ['-ec', script], {
    cwd: inProject(),
    env: { PATH: process.env.PATH, CANONRY_SERVER: server.address },
  });
  const outputs = stdout.split('<end>\n');
  expect(steps.length).toBeGreaterThan(10);
  for (const [index, [, ...shown]] of steps.entries()) {
    const pattern = shown
      .join('\n')
      .split('…')
      .map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'))
      .join('[^]*');
    expect(outputs[index].trim()).toMatch(new RegExp(`^${pattern}$`));
  }
});

test('every link between the docs leads to a file', () => {
  const broken = ['README.md', ...pages].flatMap((page) =>
    [...readFileSync(inProject(page), 'utf8').matchAll(/\]\((?!https?:|#)([^)#]+)/g)]
      .filter(([, target]) => !existsSync(inProject(dirname(page), target)))
      .map(([, target]) => `${page}: ${target}`),
  );
  expect(broken).toEqual([]);
});
