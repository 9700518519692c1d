import { setTimeout as pause } from 'node:timers/promises';
import { Client } from './client.js';
import { canonry, folderWith, spawnCanonry } from './command.js';
import { createPostgresDatabase } from './databases.js';

export const ADMIN_TOKEN = 'the-admin-token-of-the-tests';

/** The built server as a child process, on a free port and a database of its own. */
export class TestServer {
  /** `database` is `sqlite` or `postgres`. `sharing` is another server whose data to use, and `project` another built checkout. */
  constructor({
    database = 'sqlite',
    flags = [],
    env = { CANONRY_ADMIN_TOKEN: ADMIN_TOKEN },
    sharing,
    project,
  } = {}) {
    Object.assign(this, { database, flags, env, sharing, project });
  }

  /** Makes its folder and its empty database, without starting it. */
  async prepare() {
    this.data ??= this.sharing?.data ?? folderWith();
    this.postgres ??=
      this.sharing?.postgres ??
      (this.database === 'postgres' ? await createPostgresDatabase() : undefined);
    this.storageFlags = [
      '--data',
      this.data,
      ...(this.postgres ? ['--database', this.postgres.url] : []),
    ];
    return this;
  }

  /** Also starts it again after `halt`, on the same data. */
  async start() {
    await this.prepare();
    const run = (this.run = spawnCanonry(
      ['serve', '--port', '0', ...this.storageFlags, ...this.flags],
      { env: this.env, project: this.project },
    ));
    this.address = await new Promise((resolve, reject) => {
      run.child.stdout.on('data', () => {
        const address = /listening on (\S+)/.exec(run.stdout())?.[1];
        if (address) resolve(address);
      });
      run.closed.then((code) =>
        reject(new Error(`The server exited with ${code}: ${run.stderr()}`)),
      );
    });
    this.anonymous = new Client(this.address);
    this.admin = new Client(this.address, this.env.CANONRY_ADMIN_TOKEN);
    return this;
  }

  /** Ends the process, and keeps the data. Gives the exit code. */
  halt(signal = 'SIGTERM') {
    this.run?.child.kill(signal);
    return this.run?.closed;
  }

  async stop() {
    // SIGTERM would wait for a request that hangs, and hide the test that it failed.
    const impatience = setTimeout(() => this.halt('SIGKILL'), 30_000);
    await this.halt();
    clearTimeout(impatience);
    if (!this.sharing) await this.postgres?.drop();
  }

  /** A client with a new token. */
  async user(role, user = role) {
    const { body } = await this.admin.post('/api/tokens', { user, role });
    return new Client(this.address, body.token);
  }

  /** Runs a command against this server, as the admin. */
  command(...args) {
    return canonry(args, {
      env: { CANONRY_SERVER: this.address, CANONRY_TOKEN: this.admin.token },
    });
  }

  /** Runs a command on this server's database. */
  maintain(...args) {
    return canonry([...args, ...this.storageFlags]);
  }

  /** How much some work adds to a metric, which is named as `/metrics` prints it. */
  async increaseOf(metric, work) {
    const read = async () =>
      Number(
        (await this.anonymous.get('/metrics')).text
          .split('\n')
          .find((line) => line.startsWith(`${metric} `))
          ?.slice(metric.length) ?? 0,
      );
    const before = await read();
    await work();
    return (await read()) - before;
  }

  /** How many SQL statements some work takes. The server needs `--log-level trace`. */
  async queriesOf(work) {
    // The log arrives by another pipe than the answers, so a request that is logged last marks its end.
    const logged = async () => {
      const mark = `/health?mark=${Math.random()}`;
      await this.anonymous.get(mark);
      while (!this.run.stderr().includes(mark)) await pause(5);
      return this.run.stderr().split('"msg":"query"').length;
    };
    const before = await logged();
    await work();
    return (await logged()) - before;
  }
}

/** A server for the tests of the enclosing `describe`, which fails them if it logs an error. */
export function useServer(options) {
  const server = new TestServer(options);
  beforeAll(() => server.start());
  afterAll(async () => {
    await server.stop();
    expect(
      server.run
        .stderr()
        .split('\n')
        .filter((line) => line.startsWith('{"level":50')),
    ).toEqual([]);
  });
  return server;
}

/** A server for one test. */
export async function withServer(options, work) {
  const server = new TestServer(options);
  try {
    return await work(await server.start());
  } finally {
    await server.stop();
  }
}
