import { atLeast, interleaved, startBaseline, startCanonry, temporaryFolder } from './support.js';

const ROUNDS = 5;

/** Ready means that it answers, and by GraphQL too, so nothing can be left for after "listening". */
async function msToReady(start, folder) {
  const began = performance.now();
  const server = await start(folder);
  const response = await fetch(`${server.address}/graphql`, {
    method: 'POST',
    headers: { authorization: `Bearer ${server.token}`, 'content-type': 'application/json' },
    body: JSON.stringify({ query: '{ viewer { user } }' }),
  });
  const { data } = await response.json();
  const ms = performance.now() - began;
  await server.stop();
  if (data?.viewer.user !== 'admin') throw new Error(`A wrong answer: ${JSON.stringify(data)}`);
  return ms;
}

/** The round that warms up also leaves the server's bytecode, as the first start of an installation does. */
export async function startBench() {
  const starts = [startCanonry, startBaseline];
  const used = starts.map(() => temporaryFolder());
  for (const [index, start] of starts.entries())
    await (await start(used[index], '--samples')).stop();
  const folders = { 'an empty folder': temporaryFolder, 'a folder in use': (index) => used[index] };
  const rows = [];
  for (const [name, folderFor] of Object.entries(folders)) {
    const [now, before] = await interleaved(
      starts.map((start, index) => () => msToReady(start, folderFor(index))),
      ROUNDS,
    );
    rows.push(
      atLeast(
        `From start to ready on ${name}, times as fast as 0d7d142`,
        before / now,
        1.5,
        `${now.toFixed(0)} ms against ${before.toFixed(0)} ms`,
      ),
    );
  }
  return rows;
}
