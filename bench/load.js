// Three ways to ask a server: as fast as it answers, one request at a time, and at a steady pace.
import { Agent, request } from 'node:http';
import { setTimeout as pause } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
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
          get bytes() {
            return Buffer.concat(chunks);
          },
          get text() {
            return this.bytes.toString();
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
 * The longest time of a lookup, of which one is sent every 2 ms until `work` is done. It does not wait
 * for answers, so that the lookups of a long stall pile up as they would in real use.
 */
export async function longestWaitDuring(work, lookups) {
  let [isDone, longest] = [false, 0];
  const working = work.finally(() => (isDone = true));
  async function ask({ url, expectBody }) {
    const { ms, text } = await timed({ url });
    if (text !== expectBody) throw new Error(`A wrong answer from ${url}`);
    longest = Math.max(longest, ms);
  }
  const sending = (async () => {
    const answers = [];
    for (; !isDone; await pause(2)) answers.push(ask(lookups[answers.length % lookups.length]));
    return Promise.all(answers);
  })();
  await Promise.all([sending, working]);
  return longest;
}

/** A lookup of `canonical`, which is checked once to give `expected`. */
export async function lookupOf({ base }, expected, canonical = expected.url) {
  const url = `${base}/$resolve?canonical=${encodeURIComponent(canonical)}`;
  const { text } = await timed({ url });
  const found = JSON.parse(text);
  if (!isDeepStrictEqual(found, { ...expected, meta: found.meta }))
    throw new Error(`A wrong answer from ${url}`);
  return { canonical, url, expectBody: text };
}

export const exactLookupOf = (server, artifact) =>
  lookupOf(server, artifact, `${artifact.url}|${artifact.version}`);
