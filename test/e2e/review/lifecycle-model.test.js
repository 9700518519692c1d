import fc from 'fast-check';
import { describeOnSqliteUnlessFull } from '../../support/databases.js';
import { library, valuesIn } from '../../support/resources.js';
import { useServer } from '../../support/server.js';

const USERS = ['author', 'first', 'second', 'admin'];
const REQUIRED = 2;

/** For each step: the status that the rules call for, after which the model is brought up to date. */
const RULES = {
  edit(model, user, title) {
    if (model.deleted && model.status !== 'draft') return 409;
    if (!model.deleted && title === model.title && model.status === 'draft') return 200;
    if (model.status !== 'draft') return 409;
    const status = model.deleted ? 201 : 200;
    Object.assign(model, { title, approvers: new Set(), deleted: false });
    model.authors[title].add(user);
    return status;
  },
  comment(model) {
    if (model.deleted) return 410;
    model.openThreads++;
    return 200;
  },
  resolve(model) {
    if (model.deleted) return 410;
    model.openThreads = 0;
    return 200;
  },
  approve(model, user) {
    if (user === 'author') return 403;
    if (model.deleted) return 410;
    if (model.status !== 'draft') return 422;
    if (model.authors[model.title].has(user)) return 403;
    model.approvers.add(user);
    return 200;
  },
  release(model, user) {
    if (user !== 'admin') return 403;
    if (model.deleted) return 410;
    if (model.status !== 'draft' || model.approvers.size < REQUIRED || model.openThreads > 0)
      return 422;
    model.status = 'active';
    return 200;
  },
  retire(model, user) {
    if (user !== 'admin') return 403;
    if (model.deleted) return 410;
    if (model.status !== 'active') return 422;
    model.status = 'retired';
    return 200;
  },
  delete(model, user) {
    if (model.deleted) return 204;
    if (model.status === 'active') return 409;
    if (model.status === 'retired' && user !== 'admin') return 403;
    Object.assign(model, { deleted: true, openThreads: user === 'admin' ? 0 : model.openThreads });
    return 204;
  },
};

const weighted = (weights) =>
  fc.oneof(
    ...Object.entries(weights).map(([name, weight]) => ({ weight, arbitrary: fc.constant(name) })),
  );
const step = fc.tuple(
  weighted({ edit: 3, comment: 1, resolve: 2, approve: 10, release: 7, retire: 4, delete: 2 }),
  weighted({ author: 1, first: 2, second: 2, admin: 5 }),
  fc.constantFrom('A', 'B'),
);

describeOnSqliteUnlessFull('random sequences of steps', (database) => {
  const server = useServer({ database, flags: ['--approvals', String(REQUIRED)] });

  test('released content never changes, and no release lacks its approvals', async () => {
    const clients = { admin: server.admin };
    for (const user of USERS.slice(0, -1))
      clients[user] = await server.user(user === 'author' ? 'author' : 'reviewer', user);
    const reached = new Set();
    for (const steps of fc.sample(fc.array(step, { minLength: 50, maxLength: 50 }), {
      seed: 20261221,
      numRuns: 20,
    })) {
      const artifact = await clients.author.create(library({ title: 'A' }));
      const path = `Library/${artifact.id}`;
      const model = {
        status: 'draft',
        title: 'A',
        authors: { A: new Set(['author']), B: new Set() },
        approvers: new Set(),
        openThreads: 0,
        deleted: false,
      };
      async function perform(name, client, title) {
        if (name === 'edit') return client.put(path, { ...artifact, title });
        if (name === 'delete') return client.delete(path);
        if (name === 'comment')
          return client.operate(artifact, name, { type: 'review', text: 'Hm.' });
        if (name !== 'resolve') return client.operate(artifact, name);
        const listed = await client.operate(artifact, 'comments');
        for (const { id } of valuesIn(listed.body, 'comment'))
          await server.admin.operate(artifact, 'resolve-comment', { id });
        return listed;
      }
      for (const [name, user, title] of steps) {
        const { status } = await perform(name, clients[user], title);
        expect([name, user, status]).toEqual([name, user, RULES[name](model, user, title)]);
        const { body } = await server.admin.get(path);
        expect(body).toMatchObject(
          model.deleted
            ? { resourceType: 'OperationOutcome' }
            : { status: model.status, title: model.title },
        );
        reached.add(`${model.status}${model.deleted ? ', deleted' : ''}`);
      }
    }
    expect([...reached].sort()).toEqual([
      'active',
      'draft',
      'draft, deleted',
      'retired',
      'retired, deleted',
    ]);
    expect((await server.admin.get('/api/audit/verify')).body.intact).toBe(true);
  });
});
