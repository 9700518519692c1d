import { existsSync } from 'node:fs';
import { timed } from './load.js';
import { atMost, CORPUS, startCanonry, temporaryFolder } from './support.js';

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
  const first = await getAll(urlsOf('compile'));
  check(first, hasElm);
  await getAll(urlsOf('validate'));
  const again = await getAll(urlsOf('validate'));
  check(again, compiles);
  await server.stop();
  return [
    atMost(
      'Validating CQL again, against compiling it',
      again.seconds / first.seconds,
      0.2,
      `${again.seconds.toFixed(1)} against ${first.seconds.toFixed(1)} s for ${entry.length} libraries`,
    ),
  ];
}
