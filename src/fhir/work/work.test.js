import fc from 'fast-check';
import { parseStored } from '../stored-json.js';
import { FairQueue } from './fair-queue.js';
import { QueueLimit } from './queue-limit.js';
import {
  beginLargeWork,
  HandedOver,
  LARGE_EFFORT,
  RequestScope,
  spendEffort,
  stayOnThisThread,
} from './request-scope.js';

const user = (name) => ({ name, hasToken: true });
const address = (name) => ({ name, hasToken: false });
const scopeOf = (requester, reserve = () => {}) =>
  Object.assign(new RequestScope(2, reserve), { requester });

function inScope(scope, work) {
  try {
    return scope.open(work);
  } finally {
    scope.close();
  }
}

describe('FairQueue', () => {
  /** Queues a job for each requester at once, and gives their names in the order of service. */
  async function orderOf(requesters) {
    const [queue, served] = [new FairQueue(), []];
    await Promise.all(requesters.map((it) => queue.run(it, async () => served.push(it.name))));
    return served.join('');
  }

  test('users take turns', async () => {
    expect(await orderOf([...'aaaabbc'].map(user))).toBe('abcabaa');
  });

  test('callers with no token take turns too, and have one turn together', async () => {
    expect(await orderOf([...[...'112233'].map(address), ...[...'aaa'].map(user)])).toBe(
      '1a2a3a123',
    );
  });

  test('newcomers do not keep a waiting user from being served', async () => {
    const [queue, served] = [new FairQueue(), []];
    const newcomer = (number) =>
      queue.run(user(`n${number}`), async () => {
        served.push(number);
        if (number < 20) void newcomer(number + 1);
      });
    const own = () => queue.run(user('a'), async () => served.push('a'));
    await Promise.all([own(), own(), newcomer(0)]);
    expect(served.slice(0, 3)).toEqual(['a', 0, 'a']);
  });

  test('every job runs once, within the places of all and of each, also after failures', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.tuple(fc.constantFrom(...'abc'), fc.boolean(), fc.boolean(), fc.nat(3))),
        async (jobs) => {
          const [queue, running] = [new FairQueue(3, 2), []];
          const outcomes = await Promise.allSettled(
            jobs.map(([name, hasToken, fails, turns]) =>
              queue.run({ name, hasToken }, async () => {
                const key = `${name} ${hasToken}`;
                running.push(key);
                const fits = running.length <= 3 && running.filter((it) => it === key).length <= 2;
                for (let turn = 0; turn < turns; turn++) await new Promise(setImmediate);
                running.splice(running.indexOf(key), 1);
                if (fails && fits) throw new Error('It failed');
                return fits;
              }),
            ),
          );
          expect(outcomes.map(({ value = 'failed' }) => value)).toEqual(
            jobs.map(([, , fails]) => (fails ? 'failed' : true)),
          );
        },
      ),
      { seed: 1 },
    ));
});

describe('QueueLimit', () => {
  test("refuses a caller's request past the limit, until one has left, and nobody else's", () => {
    const limit = new QueueLimit('a thing');
    const [leave] = [1, 2].map(() => limit.admit(scopeOf(user('a'))));
    expect(() => limit.admit(scopeOf(user('a')))).toThrow(
      /^2 requests of yours already wait for a thing .*--max-queue/,
    );
    limit.admit(scopeOf(user('b')));
    leave();
    limit.admit(scopeOf(user('a')));
  });

  test('bounds callers with no token together', () => {
    const limit = new QueueLimit('a thing');
    for (const name of '1234') limit.admit(scopeOf(address(name)));
    expect(() => limit.admit(scopeOf(address('5')))).toThrow(/^4 requests with no token/);
    limit.admit(scopeOf(user('a')));
  });

  test('counts a request once, and lets one finish that has had an effect', () => {
    const [limit, busy, committed] = [new QueueLimit(''), scopeOf(user('a')), scopeOf(user('a'))];
    for (let job = 0; job < 5; job++) limit.admit(busy);
    limit.admit(scopeOf(user('a')));
    committed.stay();
    limit.admit(committed);
    expect(() => limit.admit(scopeOf(user('a')))).toThrow('already wait');
  });
});

describe('RequestScope', () => {
  const bytesOf = (resource) => Buffer.from(JSON.stringify(resource));

  test('is handed over once, by one large step or by many small ones, and can then have no effect', () => {
    for (const steps of [[LARGE_EFFORT + 1], Array(4).fill(LARGE_EFFORT)]) {
      const reserved = [];
      inScope(
        scopeOf(undefined, () => reserved.push(1)),
        () => {
          steps.slice(1).forEach(spendEffort);
          for (const step of [() => spendEffort(steps[0]), () => spendEffort(0), stayOnThisThread])
            expect(step).toThrow(HandedOver);
        },
      );
      expect(reserved).toHaveLength(1);
    }
  });

  test('is never handed over after an effect, on a worker, or outside a request', () => {
    const [committed, onWorker, setOff] = [scopeOf(), new RequestScope(1), scopeOf()];
    inScope(committed, () => (stayOnThisThread(), beginLargeWork()));
    inScope(onWorker, beginLargeWork);
    inScope(setOff, () => RequestScope.outside(beginLargeWork));
    expect([committed, onWorker, setOff].map((it) => it.isHandedOver)).toEqual(
      Array(3).fill(false),
    );
  });

  test('a stored body is weighed by its values before it is parsed', () => {
    const concept = Array.from({ length: 12_000 }, (_, at) => ({ code: `c${at}`, display: 'A' }));
    const attachment = { data: 'A'.repeat(2_000_000) };
    // It is cut short, so parsing it would fail in another way.
    const cut = bytesOf({ concept }).subarray(0, -1);
    expect(() => inScope(scopeOf(), () => parseStored(cut))).toThrow(HandedOver);
    expect(inScope(scopeOf(), () => parseStored(bytesOf(attachment)))).toEqual(attachment);
  });
});
