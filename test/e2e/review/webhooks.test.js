import { createHmac } from 'node:crypto';
import { describeOnBothDatabases } from '../../support/databases.js';
import { startLoopback, until } from '../../support/loopback.js';
import { library } from '../../support/resources.js';
import { useServer } from '../../support/server.js';

describeOnBothDatabases('webhooks', (database) => {
  const server = useServer({ database });
  let receiver, status;
  beforeEach(async () => {
    status = 204;
    receiver = await startLoopback(() => [status, {}, { location: '/elsewhere' }]);
  });
  afterEach(async () => {
    for (const { id } of (await server.admin.get('/api/webhooks')).body)
      await server.admin.delete(`/api/webhooks/${id}`);
    receiver.stop();
  });
  const deliveriesOf = async ({ id }) =>
    (await server.admin.get(`/api/webhooks/${id}/deliveries`)).body;

  test('none is set by default, and one that is gets each event once, signed, and none of a step that was undone', async () => {
    expect((await server.admin.get('/api/webhooks')).body).toEqual([]);
    const webhook = (await server.admin.post('/api/webhooks', { url: receiver.address })).body;
    const author = await server.user('author');
    const draft = await author.create(library());
    const entry = ['submit-review', 'release'].map((name) => ({
      request: { method: 'POST', url: `Library/${draft.id}/$${name}` },
    }));
    expect(
      (await server.admin.post('', { resourceType: 'Bundle', type: 'transaction', entry })).status,
    ).toBe(422);
    await author.operate(draft, 'submit-review');
    await author.operate(draft, 'comment', { type: 'guidance', text: 'Note.' });
    for (const name of ['approve', 'release', 'retire']) await server.admin.operate(draft, name);

    await until(async () => (await deliveriesOf(webhook)).every(({ deliveredAt }) => deliveredAt));
    const events = receiver.requests
      .map(({ body }) => JSON.parse(body))
      .sort((a, b) => a.sequence - b.sequence);
    expect(events).toMatchObject(
      ['submitted', 'commented', 'released', 'retired'].map((event) => ({
        event,
        artifact: { id: draft.id, url: draft.url },
      })),
    );
    for (const { headers, body } of receiver.requests) {
      const signed = `${headers['webhook-id']}.${headers['webhook-timestamp']}.${body}`;
      expect(headers['webhook-signature']).toBe(
        `v1,${createHmac('sha256', Buffer.from(webhook.secret.slice(6), 'base64'))
          .update(signed)
          .digest('base64')}`,
      );
    }
    expect(
      (await server.admin.get('/api/webhooks')).text + (await server.admin.get('/api/audit')).text,
    ).not.toContain(webhook.secret);
  });

  test('a failed delivery is tried again under the same id, even after a crash, and a redirect is not followed', async () => {
    status = 307;
    const { createWebhook: webhook } = await server.admin.data(
      `mutation { createWebhook(url: "${receiver.address}/hook", events: ["submitted"]) { id } }`,
    );
    const draft = await server.admin.create(library());
    await server.admin.operate(draft, 'comment', { type: 'guidance', text: 'Not asked for.' });
    await server.admin.operate(draft, 'submit-review');
    await until(async () => (await deliveriesOf(webhook))[0].lastError === 'It answered 307.');
    await server.halt('SIGKILL');
    status = 200;
    await server.start();
    await until(async () => (await deliveriesOf(webhook))[0].deliveredAt);
    const [delivery, ...others] = await deliveriesOf(webhook);
    expect([delivery.attempts > 1, others]).toEqual([true, []]);
    expect(
      new Set(receiver.requests.map(({ url, headers }) => `${url} ${headers['webhook-id']}`)),
    ).toEqual(new Set([`/hook ${delivery.id}`]));
  });

  test.each([
    { url: 'ftp://localhost/' },
    { url: 'nonsense' },
    { url: 'http://a:b@localhost/' },
    { url: 'http://localhost/', events: ['eaten'] },
  ])('%j is refused', async (request) => {
    expect((await server.admin.post('/api/webhooks', request)).status).toBe(400);
  });
});
