import { existsSync } from 'node:fs';
import { idleP99, p99During, rateOf, timed } from './load.js';
import { atMost, CORPUS, interleaved, startCanonry, temporaryFolder } from './support.js';

async function getAll(urls) {
  const began = performance.now();
  const answers = [];
  for (const url of urls) answers.push(await timed({ url }));
  return { seconds: (performance.now() - began) / 1000, answers };
}

function check({ answers }, isRight) {
  const wrong = answers.find(({ text }) => !isRight(JSON.parse(text)));
  if (wrong) throw new Error(`A wrong answer: ${wrong.text.slice(0, 300)}`);
}

const hasElm = ({ content = [] }) =>
  content.some(({ contentType, hash }) => contentType === 'application/elm+json' && hash);
const compiles = ({ issue }) =>
  issue.every((it) => it.severity !== 'error' || !JSON.stringify(it).includes('"cql-'));

export async function compileBench() {
  if (!existsSync(CORPUS)) {
    console.error('Skipped, needs ../shared: compile');
    return [];
  }
  const imports = ['modelinfo', 'ecqm-2021/library'].flatMap((folder) => [
    '--import',
    `${CORPUS}/${folder}`,
  ]);
  const server = await startCanonry(temporaryFolder(), ...imports);
  const { entry } = await (
    await fetch(`${server.base}/Library?content-type=text/cql&_count=100&_elements=url`)
  ).json();
  const urlsOf = (operation) =>
    entry.map(({ resource }) => `${server.base}/Library/${resource.id}/$${operation}`);
  const url = `${server.base}/$resolve?canonical=${encodeURIComponent('http://ecqi.healthit.gov/ecqms/Library/Library/PreRulemaking')}`;
  const lookup = { url, expectBody: await (await fetch(url)).text() };

  await rateOf(lookup, 1);
  const [idle] = await interleaved([() => idleP99(lookup)]);
  const compiling = getAll(urlsOf('compile'));
  const [first, busy] = await Promise.all([compiling, p99During(compiling, lookup)]);
  check(first, hasElm);
  await getAll(urlsOf('validate'));
  const again = await getAll(urlsOf('validate'));
  check(again, compiles);
  await server.stop();
  return [
    atMost(
      '99th percentile of lookups while CQL compiles, against idle',
      busy / idle,
      5,
      `${busy.toFixed(1)} against ${idle.toFixed(1)} ms`,
    ),
    atMost(
      'Validating CQL again, against compiling it',
      again.seconds / first.seconds,
      0.2,
      `${again.seconds.toFixed(1)} against ${first.seconds.toFixed(1)} s for ${entry.length} libraries`,
    ),
  ];
}
