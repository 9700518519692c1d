import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { packageWith, postArchive } from '../../support/archives.js';
import { describeOnBothDatabases } from '../../support/databases.js';
import { CRASH_ROUNDS, SEED } from '../../support/effort.js';
import { canonicalOf, owned } from '../../support/graph.js';
import { inventedGuide, push, statusOf, step } from '../../support/guides.js';
import { contentOf, library, resourcesIn } from '../../support/resources.js';
import { withServer } from '../../support/server.js';

/** Libraries that a search for their publisher finds, and nothing else. */
function group(count, fields) {
  const publisher = randomUUID();
  return Array.from({ length: count }, () => library({ publisher, ...fields }));
}

/** What is stored of a group. Search and lookup have tables of their own, which must agree. */
async function storedOf(admin, libraries) {
  const query = { publisher: libraries[0].publisher, _count: 1000 };
  const found = resourcesIn((await admin.get('Library', query)).body);
  for (const { url } of [libraries[0], libraries.at(-1)]) {
    const { status, body } = await admin.resolve(url);
    expect(status === 404 ? undefined : body).toEqual(found.find((one) => one.url === url));
  }
  return found;
}

const succeeded = async (answer) => expect((await answer).status).toBe(200);

/** Each prepares a piece of work. `check` is told whether `act` was acknowledged. */
const WORK = {
  async create() {
    const [draft] = group(1);
    return {
      act: (admin) => admin.create(draft),
      async check(admin, isAcknowledged) {
        const stored = (await storedOf(admin, [draft])).map(contentOf);
        expect(isAcknowledged ? [[draft]] : [[draft], []]).toContainEqual(stored);
      },
    };
  },

  async update(admin) {
    const draft = await admin.create(group(1)[0]);
    return {
      act: (admin) => succeeded(admin.put(`Library/${draft.id}`, { ...draft, title: 'Edited' })),
      async check(admin, isAcknowledged) {
        const [{ title, meta }] = await storedOf(admin, [draft]);
        const allowed = isAcknowledged ? ['Edited 2'] : ['Edited 2', 'Invented 1'];
        expect(allowed).toContain(`${title} ${meta.versionId}`);
      },
    };
  },

  async transaction() {
    const libraries = group(5);
    const entry = libraries.map((resource) => ({
      resource,
      request: { method: 'POST', url: 'Library' },
    }));
    return {
      act: (admin) =>
        succeeded(admin.post('', { resourceType: 'Bundle', type: 'transaction', entry })),
      async check(admin, isAcknowledged) {
        expect(isAcknowledged ? [5] : [5, 0]).toContain((await storedOf(admin, libraries)).length);
      },
    };
  },

  async release(admin) {
    const [parent, ...children] = group(3);
    for (const child of children) await admin.create(child);
    const root = await admin.create({
      ...parent,
      relatedArtifact: owned(...children.map(canonicalOf)),
    });
    return {
      act: (admin) => succeeded(admin.operate(root, 'release')),
      async check(admin, isAcknowledged) {
        const statuses = (await storedOf(admin, [root, ...children])).map(({ status }) => status);
        const { entries } = (await admin.get('/api/audit', { id: root.id, action: 'release' }))
          .body;
        const [done, undone] = ['active,active,active,1', 'draft,draft,draft,0'];
        expect(isAcknowledged ? [done] : [done, undone]).toContain(
          [...statuses, entries.length].join(),
        );
      },
    };
  },

  async 'change set'(admin) {
    const { files, packageId } = inventedGuide();
    const { changeSet, members } = await push(admin, files);
    return {
      act: (admin) => succeeded(step(admin, changeSet, 'release')),
      async check(admin, isAcknowledged) {
        const ofMembers = new Set();
        for (const { canonical } of members) {
          const { resolve } = await admin.data(
            `{ resolve(canonical: "${canonical}") { status lock { digest } } }`,
          );
          ofMembers.add(`${resolve.status} ${resolve.lock ? 'locked' : 'unlocked'}`);
        }
        const state = [
          ...ofMembers,
          (await statusOf(admin, changeSet)).state,
          (await admin.get(`/packages/${packageId}/1.0.0`)).status,
        ];
        const [done, undone] = ['active locked,released,200', 'draft unlocked,editing,404'];
        expect(isAcknowledged ? [done] : [done, undone]).toContain(state.join());
      },
    };
  },

  async 'atomic import'() {
    const [libraries, name] = [group(10, { status: 'active' }), `example.p${randomUUID()}`];
    const archive = await packageWith({ name }, ...libraries);
    return {
      act: async (admin) =>
        expect((await postArchive(admin, archive, 'atomic=true')).created).toBe(10),
      async check(admin, isAcknowledged) {
        const { status, bytes } = await admin.get(`/packages/${name}/1.0.0`);
        const state = [
          (await storedOf(admin, libraries)).length,
          status,
          bytes.equals(archive),
        ].join();
        expect(isAcknowledged ? ['10,200,true'] : ['10,200,true', '0,404,false']).toContain(state);
      },
    };
  },

  /** It takes two transactions, so a crash may leave the first. Importing again finishes it. */
  async import() {
    const libraries = group(110);
    const lines = libraries.map((one) => JSON.stringify(one)).join('\n');
    const act = (admin) =>
      succeeded(admin.post('$import', lines, { 'content-type': 'application/fhir+ndjson' }));
    return {
      act,
      async check(admin, isAcknowledged) {
        if (!isAcknowledged) await act(admin);
        expect((await storedOf(admin, libraries)).map(contentOf)).toEqual(libraries);
      },
    };
  },
};

/** Rounds take these in turn. Beside an import, the rest would be killed only while waiting for it. */
const MIXES = [
  ['release'],
  ['change set'],
  ['import', 'atomic import'],
  ['transaction', 'update', 'create'],
];

/**
 * Keeps these kinds of work going, and gives what was begun. The server is killed during a piece of
 * the first kind, after this share of the time that the piece before it took.
 */
async function workUntilKilled(server, kinds, share) {
  const begun = [];
  let killed;
  async function keepDoing(kind) {
    try {
      for (let count = 0, lastMs = 0; ; count++) {
        const work = { kind, ...(await WORK[kind](server.admin)), isAcknowledged: false };
        begun.push(work);
        if (kind === kinds[0] && count === 2)
          setTimeout(() => (killed = server.halt('SIGKILL')), share * lastMs);
        const start = performance.now();
        await work.act(server.admin);
        [work.isAcknowledged, lastMs] = [true, performance.now() - start];
      }
    } catch (error) {
      if (killed === undefined || !/^(fetch failed|terminated)$/.test(error.message)) throw error;
    }
  }
  await Promise.all(kinds.map(keepDoing));
  await killed;
  return begun;
}

describeOnBothDatabases(`kill -9, in ${CRASH_ROUNDS} rounds from the seed ${SEED}`, (database) => {
  test(
    'every acknowledged write is there, and nothing is half done',
    () =>
      withServer({ database, flags: ['--approvals', '0'] }, async (server) => {
        const percents = fc.sample(fc.noBias(fc.nat(100)), { seed: SEED, numRuns: CRASH_ROUNDS });
        const tally = { acknowledged: {}, interrupted: {} };
        for (const [round, percent] of percents.entries()) {
          const begun = await workUntilKilled(server, MIXES[round % MIXES.length], percent / 100);
          await server.start();
          for (const { kind, check, isAcknowledged } of begun) {
            await check(server.admin, isAcknowledged);
            const counts = isAcknowledged ? tally.acknowledged : tally.interrupted;
            counts[kind] = (counts[kind] ?? 0) + 1;
          }
        }
        expect(tally.interrupted).not.toEqual({});
        expect((await server.maintain('verify', '--json')).json.problems).toEqual([]);
        if (CRASH_ROUNDS > MIXES.length)
          process.stderr.write(`${database}: ${JSON.stringify(tally)}\n`);
      }),
    60_000 * (CRASH_ROUNDS + 1),
  );
});
