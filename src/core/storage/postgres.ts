import { randomUUID } from 'node:crypto';
import type { DataSource, EntityManager } from 'typeorm';
import type { Backend, ConnectionOptions } from './backend.js';
import type { ChangeFeed } from './change-feed.js';
import { connect } from './postgres-connections.js';
import { CHANNEL, Listener, LISTENER_NAME, type Notice } from './postgres-listener.js';
import type { Transaction } from './session.js';

export { connect, settledAddress } from './postgres-connections.js';

const WRITER_LOCK = 0x63616e6f;
const MAX_NOTICE_BYTES = 7900;

export class PostgresBackend implements Backend {
  readonly dialect = 'postgres';
  private readonly instance = randomUUID();
  private listener: Listener | undefined;

  private constructor(private readonly source: DataSource) {}

  static async open(
    url: string,
    changes: ChangeFeed,
    options?: ConnectionOptions,
  ): Promise<PostgresBackend> {
    const backend = await PostgresBackend.connect(url, changes, options);
    backend.listener = new Listener(url, backend.instance, changes);
    await backend.listener.start();
    return backend;
  }

  /** It announces its writes, and hears of no others by itself. */
  static async connect(
    url: string,
    changes: ChangeFeed,
    options?: ConnectionOptions,
  ): Promise<PostgresBackend> {
    changes.setLive(false);
    return new PostgresBackend(await connect(url, options));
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
    await this.listener?.close();
    await this.source.destroy();
  }
}
