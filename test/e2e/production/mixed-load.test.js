// Writers and readers at once. A reader notes what had been acknowledged when it asked, and what had
// been begun when it was answered. Its answer must be the truth at some moment between the two.
import fc from 'fast-check';
import { describeWithPostgres } from '../../support/databases.js';
import { IS_FULL, SEED } from '../../support/effort.js';
import { HANDED_OVER } from '../../support/large.js';
import { Client } from '../../support/client.js';
import { library, newUrl } from '../../support/resources.js';
import { TestServer } from '../../support/server.js';

const [URLS, READERS] = [4, 4];
const STEPS = IS_FULL ? 300 : 20;
// A full run has fifteen times the writes.
if (IS_FULL) jest.setTimeout(600_000);
const FLAGS = ['--anonymous', 'released', '--approvals', '0'];
// Its write goes to a worker.
const PADDING = 'Padding. '.repeat(20_000).trim();
const QUERY =
  'query ($canonical: String!) { resolve(canonical: $canonical) { url version status title } }';

/** Numbers that follow from the seed. The function that it gives takes how many choices there are. */
function diceOf(name) {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed: SEED * 100 + name, numRuns: 5003 });
  let at = 0;
  return (choices) => numbers[at++ % numbers.length] % choices;
}

const shown = (found) =>
  found ? `${found.url}|${found.version} ${found.status} ${found.title}` : 'none';

/** What a lookup means, among versions that are listed oldest first. */
function truthIn(versions, { version, seesDrafts }) {
  const seen = versions.filter(({ status }) => seesDrafts || status !== 'draft');
  if (version !== undefined) return shown(seen.find((it) => it.version === version));
  const newest = (status) => seen.findLast((it) => it.status === status);
  return shown(newest('active') ?? newest('draft') ?? newest('retired'));
}

/** One url, with every state that it has been in or is about to be in. */
class History {
  url = newUrl();
  states = [[]];
  acknowledged = 0;
  versions = 0;

  /** Gives the next state, the request that leads to it, and the version that it concerns. */
  plan(dice, admin) {
    const state = this.states.at(-1);
    const title = `Step ${this.states.length}`;
    const content = (fields) =>
      library({ ...fields, description: this.states.length % 4 === 2 ? PADDING : 'Invented.' });
    const becomes = (old, fields) => state.map((it) => (it === old ? { ...it, ...fields } : it));
    const draft = state.find(({ status }) => status === 'draft');
    const active = state.findLast(({ status }) => status === 'active');
    if (active && dice(6) === 0)
      return [
        becomes(active, { status: 'retired' }),
        () => admin.operate(active, 'retire'),
        active,
      ];
    if (draft === undefined) {
      const version = `1.0.${++this.versions}`;
      const id = `${this.url.slice(-36)}-${version}`;
      const status = dice(4) === 0 ? 'active' : 'draft';
      const added = { resourceType: 'Library', id, url: this.url, version, status, title };
      return [[...state, added], () => admin.put(`Library/${id}`, content(added)), added];
    }
    const path = `Library/${draft.id}`;
    const edit = [becomes(draft, { title }), () => admin.put(path, content({ ...draft, title }))];
    const release = [becomes(draft, { status: 'active' }), () => admin.operate(draft, 'release')];
    const remove = [state.filter((it) => it !== draft), () => admin.delete(path)];
    return [...[edit, edit, release, release, remove][dice(5)], draft];
  }
}

async function mix(servers) {
  const { token } = await servers[0].user('reader');
  const histories = Array.from({ length: URLS }, () => new History());
  const [faults, kinds] = [[], new Set()];
  let isWriting = true;

  async function look(dice, history, version) {
    const { address } = servers[dice(servers.length)];
    const seesDrafts = dice(2) === 0;
    const client = new Client(address, seesDrafts ? token : undefined);
    const canonical = version ? `${history.url}|${version}` : history.url;
    const [first, form] = [history.acknowledged, dice(3)];
    let answer;
    if (form === 0) answer = shown((await client.data(QUERY, { canonical })).resolve);
    else {
      const headers = form === 1 ? { 'accept-encoding': 'identity' } : {};
      const { status, body } = await client.get('$resolve', { canonical }, headers);
      answer = status === 200 ? shown(body) : status === 404 ? 'none' : `status ${status}`;
    }
    const truths = history.states
      .slice(first)
      .map((state) => truthIn(state, { version, seesDrafts }));
    if (!truths.includes(answer)) faults.push({ canonical, seesDrafts, form, answer, truths });
    kinds.add(answer.split(' ')[1] ?? answer);
  }

  async function write(history, dice) {
    for (let step = 0; step < STEPS; step++) {
      const [next, send, { version }] = history.plan(dice, servers[dice(servers.length)].admin);
      history.states.push(next);
      const { status, text } = await send();
      if (status >= 300) throw new Error(`A write gave ${status}: ${text}`);
      history.acknowledged++;
      // At once, when a cache is most likely to lag.
      await Promise.all(
        [undefined, version, undefined, version].map((it) => look(dice, history, it)),
      );
    }
  }

  async function read(dice) {
    while (isWriting) {
      const history = histories[dice(URLS)];
      const version = dice(2) === 0 ? undefined : `1.0.${history.versions + 1 - dice(3)}`;
      await look(dice, history, version);
    }
  }

  const handedOver = await servers[0].increaseOf(HANDED_OVER, () => {
    const writing = Promise.all(histories.map((history, at) => write(history, diceOf(at))));
    const reading = Array.from({ length: READERS }, (_, at) => read(diceOf(URLS + at)));
    return Promise.all([writing.finally(() => (isWriting = false)), ...reading]);
  });
  expect(faults.slice(0, 3)).toEqual([]);
  expect([...kinds].sort()).toEqual(['active', 'draft', 'none', 'retired']);
  expect(handedOver).toBeGreaterThan(0);
}

async function mixOn(...servers) {
  try {
    for (const server of servers) await server.start();
    await mix(servers);
  } finally {
    for (const server of servers.toReversed()) await server.stop();
  }
  expect(servers.map(({ run }) => run.stderr()).join('')).toBe('');
}

test(`no answer is stale or another caller's on one server, with the seed ${SEED}`, () =>
  mixOn(new TestServer({ flags: FLAGS })));

describeWithPostgres('on two servers with PostgreSQL', () => {
  test(`no answer is stale or another caller's, with the seed ${SEED}`, () => {
    const one = new TestServer({ database: 'postgres', flags: FLAGS });
    return mixOn(one, new TestServer({ sharing: one, flags: FLAGS }));
  });
});
