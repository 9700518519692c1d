import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import { socketsOf } from './sockets.js';
import { endStalls } from './stalls.js';

// More than the system's buffers hold.
const LARGE = Buffer.alloc(48 * 2 ** 20);

let server, sockets, client;

// The sweeps are run by hand, so no test waits for a timeout.
beforeEach(async () => {
  jest.useFakeTimers({ doNotFake: ['nextTick', 'setImmediate', 'setTimeout', 'performance'] });
  server = createServer();
  endStalls(server, (sockets = socketsOf(server)), 60_000);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  client = connect(server.address().port, '127.0.0.1').on('error', () => {});
});
afterEach(() => {
  client.destroy();
  server.close().closeAllConnections();
  jest.useRealTimers();
});

async function begin(length, body = '') {
  client.write(`POST / HTTP/1.1\r\nhost: a\r\ncontent-length: ${length}\r\n\r\n`);
  client.write(body);
  return once(server, 'request');
}
const seconds = (count) => jest.advanceTimersByTime(1000 * count);
const isOpen = () => [...sockets].some((socket) => !socket.destroyed);

test('a body that stops gets 408, whether or not it is being read', async () => {
  await begin(10, 'half');
  seconds(60);
  expect(isOpen()).toBe(true);
  seconds(15);
  expect(String(await buffer(client))).toMatch(/^HTTP\/1.1 408 .*body arrived for 60000 ms/s);
});

test('a slow and steady upload goes on', async () => {
  const [request] = await begin(10);
  for (let byte = 0; byte < 10; byte++) {
    client.write('a');
    await once(request, 'data');
    seconds(55);
  }
  expect(isOpen()).toBe(true);
});

test('an upload that the server does not take yet goes on, as does long work', async () => {
  const [request] = await begin(LARGE.length, LARGE);
  while (!request.socket.isPaused()) await pause(1);
  seconds(600);
  expect((await buffer(request)).length).toBe(LARGE.length);
  seconds(600);
  expect(isOpen()).toBe(true);
});

test('an answer goes on while it is read, and is cut off when it is not', async () => {
  const [{ socket }, response] = await begin(0);
  response.end(LARGE);
  for (let round = 0; round < 3; round++) {
    const left = socket._handle.writeQueueSize;
    while (socket._handle.writeQueueSize === left) await pause(1, client.read());
    seconds(55);
  }
  expect(isOpen()).toBe(true);
  seconds(75);
  expect(isOpen()).toBe(false);
});
