import { randomUUID } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import pg from 'pg';
import { messageOf } from '../../fhir/errors.js';
import type { ChangeFeed } from './change-feed.js';
import { Peers, type PeerMessage } from './peers.js';
import { clientFor, end } from './postgres-connections.js';

export const CHANNEL = 'canonry_changes';
const PEERS_CHANNEL = 'canonry_peers';
const RECONNECT_MS = 250;
const LEAVING_MS = 250;
const HEARTBEAT_MS = 1000;
const PROBE_TIMEOUT_MS = 2000;
// One probe can be late because the server or the database is busy.
const MISSES_BEFORE_WARNING = 2;
export const LISTENER_NAME = 'canonry listener';
const PROBER_NAME = 'canonry prober';

const NOT_HEARING =
  "PostgreSQL's notifications do not reach this server, so it caches nothing and is slower. The likely cause is a connection pooler in transaction mode, such as PgBouncer. Point --database at the primary itself, or at a pooler in session mode.";
const HEARING_AGAIN = "PostgreSQL's notifications now reach this server, so it uses its caches.";

export interface Notice {
  from: string;
  /** Left out when there are more than a notice can carry. */
  keys?: string[];
}

const notifyPeers = (message: PeerMessage): string =>
  `NOTIFY ${PEERS_CHANNEL}, ${pg.escapeLiteral(JSON.stringify(message))}`;

/**
 * Hears of other instances' writes, and keeps proving that it does: a pooler in transaction mode
 * accepts LISTEN, and then drops the notifications without an error.
 */
export class Listener {
  private readonly probeChannel = `canonry_probe_${randomUUID().replaceAll('-', '')}`;
  private client: pg.Client | undefined;
  /** Not one of the pool, where a probe would wait behind requests and turn the caches off under load. */
  private prober: pg.Client | undefined;
  private lastSending: Promise<unknown> = Promise.resolve();
  private readonly peers: Peers;
  private probes = 0;
  private misses = 0;
  private hasWarned = false;
  private isClosed = false;

  constructor(
    private readonly url: string,
    private readonly instance: string,
    private readonly changes: ChangeFeed,
  ) {
    const tell = (message: PeerMessage) => this.send(notifyPeers(message));
    this.peers = new Peers(instance, tell, () => changes.isLive);
    changes.reachPeers = () => this.peers.haveHeard();
  }

  /** Returns after the first probe, so that a server which can cache does so from its first request. */
  async start(): Promise<void> {
    if (this.isClosed) return;
    const client = (this.client = clientFor(this.url, LISTENER_NAME));
    const lost = () => this.lose(client);
    client.on('error', lost).on('end', lost);
    client.on('notification', ({ channel, payload }) => {
      if (channel === CHANNEL) this.receive(payload);
      else if (channel === PEERS_CHANNEL) this.receiveFromPeer(payload);
    });
    await client.connect().then(() => this.beat(client), lost);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    // Or the others' next write would wait for this server.
    if (this.changes.isLive) {
      const leaving = this.send(notifyPeers({ from: this.instance, says: 'leaving' }));
      await Promise.race([
        leaving.catch(() => undefined),
        pause(LEAVING_MS, undefined, { ref: false }),
      ]);
    }
    const { client, prober } = this;
    this.client = this.prober = undefined;
    await Promise.all([end(client), end(prober)]);
  }

  private lose(client: pg.Client): void {
    if (this.client !== client) return;
    this.client = undefined;
    void end(client);
    this.dropProber();
    this.misses = 0;
    this.changes.isReachable = false;
    this.changes.setLive(false);
    setTimeout(() => void this.start(), RECONNECT_MS).unref();
  }

  private async beat(client: pg.Client): Promise<void> {
    const next = pause(HEARTBEAT_MS, undefined, { ref: false });
    try {
      // A network that drops packets closes nothing, so the connection is asked. While the caches
      // are on, a new LISTEN could hide that notifications were lost since the last probe.
      await client.query(
        this.changes.isLive
          ? 'SELECT 1'
          : `LISTEN ${CHANNEL}; LISTEN ${PEERS_CHANNEL}; LISTEN ${this.probeChannel}`,
      );
    } catch {
      this.lose(client);
      return;
    }
    if (this.client !== client) return;
    this.changes.isReachable = true;
    const failure = await this.probe(client);
    if (this.client !== client) return;
    if (failure === undefined) this.noteProof();
    else this.noteMiss(failure);
    void next.then(() => this.beat(client));
  }

  /**
   * Sends a notification from another connection, and gives the reason if it does not arrive.
   * `client` must stay idle meanwhile. A pooler in transaction mode gives an idle client no server
   * connection, so no luck can bring it the probe, whereas a query might get the one that listens.
   */
  private async probe(client: pg.Client): Promise<string | undefined> {
    const payload = String(++this.probes);
    // A server that cannot hear must not make the others wait for it.
    const presence =
      this.misses === 0 && !this.isClosed
        ? `${notifyPeers({ from: this.instance, says: 'caching' })}; `
        : '';
    let isSent = false as boolean;
    let stopWaiting: (() => void) | undefined;
    try {
      await new Promise((resolve, reject) => {
        const sending = this.send(`${presence}NOTIFY ${this.probeChannel}, '${payload}'`).then(
          () => (isSent = true),
          reject,
        );
        const hear = (heard: pg.Notification) => {
          if (heard.channel === this.probeChannel && heard.payload === payload)
            void sending.then(resolve);
        };
        const giveUp = () => reject(new Error(`${PROBE_TIMEOUT_MS} ms passed`));
        // After a busy spell, timers run before the sockets are read.
        const timer = setTimeout(() => setImmediate(giveUp), PROBE_TIMEOUT_MS).unref();
        client.on('notification', hear);
        stopWaiting = () => {
          clearTimeout(timer);
          client.off('notification', hear);
        };
      });
      return undefined;
    } catch (error) {
      if (isSent) return 'A probe was sent, and did not arrive.';
      if (this.client === client) this.dropProber();
      return `A probe could not be sent: ${messageOf(error)}.`;
    } finally {
      stopWaiting?.();
    }
  }

  private send(notify: string): Promise<void> {
    const sending = this.lastSending.then(() => this.sendNow(notify));
    this.lastSending = sending.catch(() => undefined);
    return sending;
  }

  private async sendNow(notify: string): Promise<void> {
    if (this.client === undefined) throw new Error('The connection is lost');
    const isNew = this.prober === undefined;
    const prober = (this.prober ??= clientFor(this.url, PROBER_NAME));
    if (isNew) await prober.connect();
    // NOTIFY waits for other commits. Without a limit, sessions that were given up would pile up there.
    await prober.query(`SET LOCAL lock_timeout = ${PROBE_TIMEOUT_MS}; ${notify}`);
  }

  private dropProber(): void {
    void end(this.prober);
    this.prober = undefined;
  }

  private noteProof(): void {
    // The others must know that this server caches before it does, and the next probe tells them.
    const wasAnnounced = this.misses === 0;
    this.misses = 0;
    if (!wasAnnounced) return;
    if (!this.changes.isLive) this.changes.setLive(true);
    if (this.hasWarned) this.changes.warn({}, HEARING_AGAIN);
    this.hasWarned = false;
  }

  private noteMiss(reason: string): void {
    // Also when it is off already: that wakes the webhook sender for what other instances left.
    this.changes.setLive(false);
    if (++this.misses < MISSES_BEFORE_WARNING || this.hasWarned) return;
    this.hasWarned = true;
    this.changes.warn({ reason }, NOT_HEARING);
  }

  private receiveFromPeer(payload = ''): void {
    try {
      this.peers.receive(JSON.parse(payload) as PeerMessage);
    } catch {
      // No server sent it.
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
