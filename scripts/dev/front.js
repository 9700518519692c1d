// Vite answers under one prefix, and the server answers the rest. So the server decides which
// addresses are pages and what their security policy is, as it does in production.
import { readFile } from 'node:fs/promises';
import { request as httpRequest } from 'node:http';
import { pipeline } from 'node:stream';
import { inProject } from '../project.js';

const BASE = '/@web/';
const POLICY = 'content-security-policy';

async function createVite(http) {
  const { createServer } = await import('vite');
  const { default: react } = await import('@vitejs/plugin-react');
  return createServer({
    configFile: inProject('web/vite.config.js'),
    base: BASE,
    appType: 'custom',
    clearScreen: false,
    plugins: [react()],
    html: { cspNonce: 'STYLE_NONCE' },
    server: { middlewareMode: true, ws: { server: http } },
  });
}

/** Hot reload needs an inline script, and a worker that waits for a lost connection. */
const withHotReload = (policy, nonce) =>
  `${policy.replace('script-src', `script-src 'nonce-${nonce}'`)}; worker-src 'self' blob:`;

async function sendPage(vite, policy, nonce, response) {
  const source = await readFile(inProject('web/app/index.html'), 'utf8');
  const page = await vite.transformIndexHtml('/index.html', source);
  response.writeHead(200, {
    'content-type': 'text/html; charset=utf-8',
    'cache-control': 'no-store',
    [POLICY]: withHotReload(policy, nonce),
  });
  response.end(page.replaceAll('STYLE_NONCE', nonce));
}

function forward(request, address) {
  const { method, headers, url: path } = request;
  return new Promise((resolve, reject) => {
    const onward = httpRequest(address, { method, headers, path }, resolve).on('error', reject);
    request.on('error', () => onward.destroy()).pipe(onward);
  });
}

async function answer(vite, server, request, response) {
  if (request.url.startsWith(BASE))
    return vite.middlewares(request, response, () => response.writeHead(404).end());

  const address = await server.address();
  if (address === undefined) throw new Error('The server is not running.');
  const reply = await forward(request, address);
  // Only a page of the web app has a nonce.
  const [, nonce] = /'nonce-([^']+)'/.exec(reply.headers[POLICY] ?? '') ?? [];
  if (nonce !== undefined) return sendPage(vite, reply.resume().headers[POLICY], nonce, response);
  pipeline(reply, response.writeHead(reply.statusCode, reply.rawHeaders), () => undefined);
}

/** Answers the requests to `http`, and gives Vite's server. */
export function serveFront(http, server) {
  const starting = createVite(http);
  http.on('request', (request, response) => {
    starting
      .then((vite) => answer(vite, server, request, response))
      .catch(({ message }) => {
        response.writeHead(502, { 'content-type': 'text/plain; charset=utf-8' });
        response.end(`${message}\nSee the terminal that runs npm run dev.\n`);
      });
  });
  return starting;
}
