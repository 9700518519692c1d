import { randomUUID } from 'node:crypto';
import pg from 'pg';
import { DataSource, type EntityManager } from 'typeorm';
import { commonOptions, type Backend, type SqlLog } from './backend.js';
import type { ChangeFeed } from './change-feed.js';
import type { Transaction } from './session.js';

const CHANNEL = 'canonry_changes';
const WRITER_LOCK = 0x63616e6f;
const MAX_NOTICE_BYTES = 7900;
const RECONNECT_MS = 250;
const CONNECT_TIMEOUT_MS = 5000;
const HEARTBEAT_MS = 1000;
const LISTENER_NAME = 'canonry listener';

interface Notice {
  from: string;
  /** Left out when there are more than a notice can carry. */
  keys?: string[];
}

/** An error between the pool's listener and TypeORM's would end the process. The next query reports it. */
class PooledClient extends pg.Client {
  constructor(config?: pg.ClientConfig) {
    super(config);
    this.on('error', () => undefined);
  }
}

export const connect = (url: string, logSql?: SqlLog): Promise<DataSource> =>
  new DataSource({
    type: 'postgres',
    url,
    applicationName: 'canonry',
    connectTimeoutMS: CONNECT_TIMEOUT_MS,
    installExtensions: false,
    extra: {
      Client: PooledClient,
      keepAlive: true,
      keepAliveInitialDelayMillis: CONNECT_TIMEOUT_MS,
    },
    ...commonOptions(logSql),
  }).initialize();

export class PostgresBackend implements Backend {
  readonly dialect = 'postgres';
  private readonly instance = randomUUID();
  private listener: pg.Client | undefined;
  private isClosed = false;

  private constructor(
    private readonly url: string,
    private readonly source: DataSource,
    private readonly changes: ChangeFeed,
  ) {}

  static async open(url: string, changes: ChangeFeed, logSql?: SqlLog): Promise<PostgresBackend> {
    const backend = new PostgresBackend(url, await connect(url, logSql), changes);
    await backend.listen();
    return backend;
  }

  reader(): EntityManager {
    return this.source.manager;
  }

  transact<T>(work: (manager: EntityManager) => Promise<T>): Promise<T> {
    return this.source.transaction('READ COMMITTED', async (manager) => {
      await manager.query(`SELECT pg_advisory_xact_lock(${WRITER_LOCK})`);
      return work(manager);
    });
  }

  async announce(transaction: Transaction): Promise<void> {
    if (transaction.changed.size === 0) return;
    const notice = (keys?: string[]) =>
      JSON.stringify({ from: this.instance, keys } satisfies Notice);
    const whole = notice([...transaction.changed]);
    const payload = Buffer.byteLength(whole) > MAX_NOTICE_BYTES ? notice() : whole;
    await transaction.run('SELECT pg_notify(?, ?)', [CHANNEL, payload]);
  }

  async isShared(): Promise<boolean> {
    const listeners = await this.source.query<unknown[]>(
      'SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND application_name = $1',
      [LISTENER_NAME],
    );
    return listeners.length > 1;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.listener?.end();
    await this.source.destroy();
  }

  private async listen(): Promise<void> {
    const client = new pg.Client({
      connectionString: this.url,
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      query_timeout: CONNECT_TIMEOUT_MS,
      application_name: LISTENER_NAME,
    });
    this.listener = client;
    const lost = () => {
      if (this.listener !== client || this.isClosed) return;
      this.listener = undefined;
      this.changes.setLive(false);
      void client.end().catch(() => undefined);
      setTimeout(() => void (this.isClosed || this.listen()), RECONNECT_MS).unref();
    };
    // A network that drops packets closes nothing, and silence would pass for no writes.
    const beat = (): void =>
      void setTimeout(() => void client.query('SELECT 1').then(beat, lost), HEARTBEAT_MS).unref();
    client.on('error', lost).on('end', lost);
    client.on('notification', ({ payload }) => this.receive(payload));
    try {
      await client.connect();
      await client.query(`LISTEN ${CHANNEL}`);
      if (this.listener !== client) return;
      this.changes.setLive(true);
      beat();
    } catch {
      lost();
    }
  }

  private receive(payload = ''): void {
    try {
      const { from, keys } = JSON.parse(payload) as Notice;
      if (from !== this.instance) this.changes.publish(keys);
    } catch {
      // A NOTIFY by hand, after mending rows, empties the caches.
      this.changes.publish(undefined);
    }
  }
}
