import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

/** A server on loopback that keeps what it is sent, and answers as its `answer` says. */
export function useMockTarget() {
  const mock = {};
  const server = createServer(async (request, response) => {
    const received = {
      method: request.method,
      url: request.url,
      headers: request.headers,
      body: await text(request),
    };
    mock.requests.push(received);
    const { status = 200, headers, body = '' } = mock.answer(received);
    response
      .writeHead(status, { 'content-type': 'application/fhir+json', ...headers })
      .end(typeof body === 'string' ? body : JSON.stringify(body));
  });
  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    mock.origin = `http://127.0.0.1:${server.address().port}`;
    mock.base = `${mock.origin}/fhir`;
  });
  beforeEach(() => void Object.assign(mock, { requests: [], answer: () => ({}) }));
  afterAll(() => void server.close());
  return mock;
}
