import { atMost, interleaved, startCanonry, temporaryFolder } from './support.js';

const BASE = 'http://example.org/bench';
const SIZES = [10_000, 100_000];
const QUESTIONS = 500;
const LIMIT = 100_000;

const systemOf = (size) => `${BASE}/CodeSystem/${size}`;
const valueSetOf = (name) => `${BASE}/ValueSet/${name}`;
const isEven = (index) => index % 2 === 0;

/** Invented concepts in a tree with ten children to each, and a property that half of them have. */
const codeSystem = (size) => ({
  resourceType: 'CodeSystem',
  url: systemOf(size),
  status: 'active',
  content: 'complete',
  property: [
    { code: 'parent', type: 'code' },
    { code: 'even', type: 'boolean' },
  ],
  concept: Array.from({ length: size }, (_, index) => ({
    code: `c${index}`,
    display: `Invented concept ${index}`,
    property: [
      { code: 'even', valueBoolean: isEven(index) },
      ...(index > 0 ? [{ code: 'parent', valueCode: `c${Math.floor(index / 10)}` }] : []),
    ],
  })),
});

const valueSet = (name, include) => ({
  resourceType: 'ValueSet',
  url: valueSetOf(name),
  status: 'active',
  compose: { include },
});

const filtered = (size) =>
  valueSet(size, [
    {
      system: systemOf(size),
      filter: [
        { property: 'concept', op: 'is-a', value: 'c0' },
        { property: 'even', op: '=', value: 'true' },
      ],
    },
  ]);

async function timed(url, isRight) {
  const began = performance.now();
  const text = await (await fetch(url)).text();
  const elapsed = performance.now() - began;
  if (!isRight(JSON.parse(text))) throw new Error(`A wrong answer from ${url}`);
  return elapsed;
}

export async function terminologyBench() {
  const server = await startCanonry(temporaryFolder(), '--max-expansion-codes', String(LIMIT));
  const both = valueSet(
    'both',
    SIZES.map((size) => ({ system: systemOf(size) })),
  );
  await server.importResources([...SIZES.map(codeSystem), ...SIZES.map(filtered), both]);

  const expand = (name, isRight) =>
    timed(`${server.base}/ValueSet/$expand?url=${valueSetOf(name)}`, isRight);
  const expanding = (size) => () => expand(size, (it) => it.expansion.contains.length === size / 2);
  const validating = (size) => async () => {
    let total = 0;
    for (let question = 0; question < QUESTIONS; question++) {
      const index = (question * 7919) % size;
      const query = `url=${valueSetOf(size)}&system=${systemOf(size)}&code=c${index}`;
      total += await timed(
        `${server.base}/ValueSet/$validate-code?${query}`,
        ({ parameter }) => parameter[0].valueBoolean === isEven(index),
      );
    }
    return total / QUESTIONS;
  };
  const refusing = () => expand('both', ({ issue }) => issue?.[0].code === 'too-costly');
  const [small, large, refused, askSmall, askLarge] = await interleaved(
    [...SIZES.map(expanding), refusing, ...SIZES.map(validating)],
    7,
  );
  await server.stop();

  const detail = (a, b, digits = 0) => `${a.toFixed(digits)} and ${b.toFixed(digits)} ms`;
  return [
    atMost(
      'Time to expand two filters over 100,000 concepts to that over 10,000',
      large / small,
      15,
      detail(large, small),
    ),
    atMost(
      'Time of $validate-code on the larger of those sets to that on the smaller',
      askLarge / askSmall,
      1.3,
      detail(askLarge, askSmall, 2),
    ),
    atMost(
      'Time to refuse 110,000 codes, past the limit, to that of expanding the larger set',
      refused / large,
      1,
      detail(refused, large),
    ),
  ];
}
