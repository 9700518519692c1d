import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';

/** A server of the test's own on loopback. `answer` gives `[status, json, headers]` for each request. */
export async function startLoopback(answer) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const received = { url: request.url, headers: request.headers, body: await text(request) };
    requests.push(received);
    const [status, json = {}, headers] = await answer(received);
    response
      .writeHead(status, { 'content-type': 'application/json', ...headers })
      .end(JSON.stringify(json));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    address: `http://127.0.0.1:${server.address().port}`,
    requests,
    stop: () => server.close().closeAllConnections(),
  };
}

/** Waits until `check` gives something. It fails once a check begun after `withinMs` gives nothing. */
export async function until(check, withinMs = 100_000) {
  for (const end = performance.now() + withinMs; ;) {
    const isLate = performance.now() > end;
    const result = await check();
    if (result) return result;
    if (isLate) throw new Error(`Not so within ${withinMs} ms: ${check}`);
    await pause(25);
  }
}
