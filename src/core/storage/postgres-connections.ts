import pg from 'pg';
import { DataSource } from 'typeorm';
import { commonOptions, type ConnectionOptions } from './backend.js';
import { forPostgres } from './columns.js';
import { chooseTls, type TlsChoice } from './postgres-tls.js';

const CONNECT_TIMEOUT_MS = 5000;

/** An error between the pool's listener and TypeORM's would end the process. The next query reports it. */
class PooledClient extends pg.Client {
  constructor(config?: pg.ClientConfig) {
    super(config);
    this.on('error', () => undefined);
  }
}

export const connect = (url: string, options?: ConnectionOptions): Promise<DataSource> =>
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
    ...commonOptions({ ...options, entities: options?.entities?.map(forPostgres) }),
  }).initialize();

export const clientFor = (url: string, name: string): pg.Client =>
  new PooledClient({
    connectionString: url,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    query_timeout: CONNECT_TIMEOUT_MS,
    application_name: name,
  });

export const end = async (client: pg.Client | undefined): Promise<void> =>
  client?.end().catch(() => undefined);

async function tryConnecting(url: string): Promise<void> {
  const client = clientFor(url, 'canonry');
  await client.connect().finally(() => end(client));
}

/** The address that every connection of this process then uses. */
export const settledAddress = (url: string, data: string): Promise<TlsChoice> =>
  chooseTls(url, data, tryConnecting);
