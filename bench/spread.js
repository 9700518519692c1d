// Lookups as programs send them: at random over many artifacts, while other people write.
import { setTimeout as pause } from 'node:timers/promises';
import { createPostgresDatabase, POSTGRES } from '../test/support/postgres.js';
import { inventedBetween, inventedLibrary, loadLibraries } from './artifacts.js';
import { exactLookupOf, timed } from './load.js';
import { atLeast, interleaved, startBareServer, startCanonry, temporaryFolder } from './support.js';
import { askerOf, hasWrk } from './wrk.js';

const ARTIFACTS = 4000;
const WRITES_A_SECOND = 5;
const ROUNDS = 7;
const QUERY =
  'query ($canonical: String!) { resolve(canonical: $canonical) { url version title } }';

async function restQuestionsTo(server, artifacts) {
  const questions = [];
  for (const artifact of artifacts) {
    const { canonical, url, expectBody } = await exactLookupOf(server, artifact);
    questions.push({ canonical, path: url.slice(server.address.length), answer: expectBody });
  }
  return questions;
}

const graphqlQuestionOf = ({ url, version, title }) => {
  const canonical = `${url}|${version}`;
  return {
    canonical,
    path: '/graphql',
    body: JSON.stringify({ query: QUERY, variables: { canonical } }),
    answer: JSON.stringify({ data: { resolve: { url, version, title } } }),
  };
};

const startBareFor = (questions) =>
  startBareServer(questions.map(({ canonical, answer }) => [canonical, answer]));

let edits = 0;

/** Edits a draft that no lookup asks for, at a steady pace, until `work` is done. */
async function whileWriting({ base, token }, work) {
  const draft = { ...inventedLibrary(ARTIFACTS), id: 'edited', status: 'draft' };
  const edit = async (title) => {
    const { text } = await timed({
      url: `${base}/Library/${draft.id}`,
      method: 'PUT',
      headers: { authorization: `Bearer ${token}` },
      body: JSON.stringify({ ...draft, title }),
    });
    if (JSON.parse(text).title !== title) throw new Error(`A write failed: ${text.slice(0, 300)}`);
  };
  let isDone = false;
  const working = work.finally(() => (isDone = true));
  const writes = [];
  for (; !isDone; await pause(1000 / WRITES_A_SECOND)) writes.push(edit(`Edit ${++edits}`));
  await Promise.all(writes);
  return working;
}

const againstBare = (measure, ours, bare, least) =>
  atLeast(
    measure,
    ours / bare,
    least,
    `${Math.round(ours)} against ${Math.round(bare)} requests a second`,
  );

async function startStocked(...flags) {
  const server = await startCanonry(temporaryFolder(), ...flags);
  await loadLibraries(server, 0, ARTIFACTS);
  return server;
}

async function onSqlite(artifacts) {
  const server = await startStocked();
  const uncached = await startStocked('--cache-mb', '0');
  const rest = await restQuestionsTo(server, artifacts);
  const graphql = artifacts.map(graphqlQuestionOf);
  const [bare, bareGraphql] = [await startBareFor(rest), await startBareFor(graphql)];
  const [ask, askGraphql] = [askerOf(rest), askerOf(graphql)];
  const askUncached = askerOf(await restQuestionsTo(uncached, artifacts));
  const askWithToken = askerOf(rest, ['Authorization', `Bearer ${server.token}`]);
  const [bareRate, spread, withToken, writing, cacheOff, bareGraphqlRate, graphqlRate] =
    await interleaved(
      [
        () => ask(bare.address),
        () => ask(server.address),
        () => askWithToken(server.address),
        () => whileWriting(server, ask(server.address)),
        () => askUncached(uncached.address),
        () => askGraphql(bareGraphql.address),
        () => askGraphql(server.address),
      ],
      ROUNDS,
    );
  await Promise.all([server, uncached, bare, bareGraphql].map((it) => it.stop()));
  return [
    againstBare('Lookups spread over 4,000 artifacts, against bare Fastify', spread, bareRate, 0.8),
    againstBare('The same, with a token', withToken, bareRate, 0.7),
    againstBare('The same, with five writes a second', writing, bareRate, 0.7),
    againstBare('The same, with the cache off', cacheOff, bareRate, 0.2),
    againstBare('GraphQL `resolve`, spread likewise', graphqlRate, bareGraphqlRate, 0.5),
  ];
}

/** wrk asks one server, and the other one takes the writes. */
async function onPostgres(artifacts) {
  const database = await createPostgresDatabase();
  const flags = ['--database', database.url];
  const server = await startStocked(...flags);
  const writer = await startCanonry(temporaryFolder(), ...flags);
  const rest = await restQuestionsTo(server, artifacts);
  const [bare, ask] = [await startBareFor(rest), askerOf(rest)];
  const [bareRate, spread, writing] = await interleaved(
    [
      () => ask(bare.address),
      () => ask(server.address),
      () => whileWriting(writer, ask(server.address)),
    ],
    ROUNDS,
  );
  await Promise.all([server, writer, bare].map((it) => it.stop()));
  await database.drop();
  return [
    againstBare('Spread lookups on one of two servers on PostgreSQL', spread, bareRate, 0.8),
    againstBare('The same, with five writes a second to the other', writing, bareRate, 0.7),
  ];
}

export async function spreadBench() {
  if (!hasWrk()) {
    console.error('Skipped, needs wrk: spread');
    return [];
  }
  const artifacts = inventedBetween(0, ARTIFACTS, inventedLibrary);
  const rows = await onSqlite(artifacts);
  if (POSTGRES) return [...rows, ...(await onPostgres(artifacts))];
  console.error('Skipped, needs PostgreSQL at CANONRY_TEST_POSTGRES: two servers');
  return rows;
}
