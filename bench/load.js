// Three ways to ask a server: as fast as it answers, one request at a time, and at a steady pace.
import { Agent, request } from 'node:http';
import { setTimeout as pause } from 'node:timers/promises';
import autocannon from 'autocannon';
import { median } from './support.js';

const agent = new Agent({ keepAlive: true });

/** Requests a second. Throws if any answer is not `expectBody`. */
export async function rateOf(options, seconds = 3) {
  const result = await autocannon({ connections: 16, duration: seconds, ...options });
  const wrong = result.errors + result.non2xx + result.mismatches;
  if (wrong > 0) throw new Error(`${wrong} wrong answers from ${options.url}`);
  return result.requests.total / result.duration;
}

export const graphqlRequest = (url, query, variables) => ({
  url,
  method: 'POST',
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify({ query, variables }),
});

/** `fetch` itself takes longer than a lookup does. */
export function timed({ url, body, ...options }) {
  return new Promise((resolve, reject) => {
    const began = performance.now();
    const sent = request(url, { agent, ...options }, (response) => {
      const chunks = [];
      response.on('data', (chunk) => chunks.push(chunk));
      response.on('end', () =>
        resolve({
          ms: performance.now() - began,
          // Decoding a large answer at once would hold up the lookups that are being timed.
          get text() {
            return Buffer.concat(chunks).toString();
          },
        }),
      );
    });
    sent.on('error', reject).end(body);
  });
}

/** The median time of the question that `ask` makes of each artifact. */
export async function medianMsOf({ ask, isRight }, artifacts) {
  const times = [];
  for (const artifact of artifacts) {
    const { ms, text } = await timed(ask(artifact));
    if (!isRight(JSON.parse(text), artifact))
      throw new Error(`A wrong answer to ${ask(artifact).url}: ${text.slice(0, 300)}`);
    times.push(ms);
  }
  return median(times);
}

/**
 * The 99th percentile of a lookup that is sent every 2 ms until `work` is done. It does not wait for
 * answers, since a client that waits would meet a long stall only once.
 */
export async function p99During(work, { url, expectBody }) {
  let isDone = false;
  const working = work.finally(() => (isDone = true));
  const sending = (async () => {
    const answers = [];
    for (; !isDone; await pause(2)) {
      answers.push(timed({ url }).then(({ ms, text }) => (text === expectBody ? ms : NaN)));
    }
    return Promise.all(answers);
  })();
  const [times] = await Promise.all([sending, working]);
  if (times.includes(NaN)) throw new Error(`A wrong answer from ${url}`);
  return times.sort((a, b) => a - b)[Math.floor(times.length * 0.99)];
}

export const idleP99 = (lookup) => p99During(pause(5000), lookup);

/** A lookup of the bare url, which is checked once to give `latest`. */
export async function lookupOf({ base }, latest) {
  const url = `${base}/$resolve?canonical=${encodeURIComponent(latest.url)}`;
  const { text } = await timed({ url });
  if (JSON.parse(text).version !== latest.version) throw new Error(`A wrong version from ${url}`);
  return { url, expectBody: text };
}
