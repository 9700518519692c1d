import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { folderWith, inProject } from '../support/command.js';

function startDev(...flags) {
  const child = spawn(process.execPath, [inProject('scripts/dev.js'), ...flags]);
  let output = '';
  // Its children write to the same pipe, so `close` also says that they are gone.
  const ended = once(child, 'close').then(([code]) => ({ code, output }));
  const link = new Promise((resolve) => {
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (text) => {
        const [, found] = /Sign in as the admin: (\S+)\n/.exec((output += text)) ?? [];
        if (found) resolve(new URL(found));
      });
  });
  const failure = async () => Promise.reject(new Error((await ended).output));
  return { child, ended, signInLink: () => Promise.race([link, failure()]) };
}

describe('npm run dev', () => {
  const data = folderWith({});
  let dev, link;
  const get = (path, init) => fetch(new URL(path, link), init);

  beforeAll(async () => {
    dev = startDev('--port', '0', '--data', data);
    link = await dev.signInLink();
  });
  afterAll(() => dev.child.kill());

  test("serves the app's sources under the page's own policy", async () => {
    const response = await get('/artifacts/r4/Library/any');
    const page = await response.text();
    const [, nonce] = /name="style-nonce" content="([^"]+)"/.exec(page);
    expect(response.headers.get('content-security-policy')).toContain(
      `style-src 'self' 'nonce-${nonce}'`,
    );
    const [, main] = /src="([^"]+main\.tsx)"/.exec(page);
    expect(await (await get(main)).text()).toContain('createRoot');
  });

  test('serves the APIs and the samples at the same address, and its link signs in', async () => {
    const headers = { authorization: `Bearer ${link.hash.replace('#token=', '')}` };
    expect((await get('/api/tokens', { headers })).status).toBe(200);
    const { entry } = await (await get('/fhir/r4/Library')).json();
    expect(new URL(entry[0].fullUrl).origin).toBe(link.origin);
    expect((await get('/no-such-page')).status).toBe(404);
  });

  test('serves no other file of the project', async () => {
    expect((await get(`/@web/@fs${inProject('package.json')}`)).status).toBe(403);
  });

  test('says that its port is taken', async () => {
    const { code, output } = await startDev('--port', link.port).ended;
    expect([code, output]).toEqual([1, expect.stringContaining(`Port ${link.port} is in use`)]);
  });

  test('ends with all its children when it is interrupted', async () => {
    dev.child.kill('SIGINT');
    const { code, output } = await dev.ended;
    expect(code).toBe(0);
    expect(output).not.toContain('Error');
  });
});
