import type { Caller } from '../../core/access/permissions.js';
import type { SandboxJob, SandboxOutcome } from '../../fhir/sandbox/shared-sandboxes.js';
import type { Settings } from '../../settings.js';
import type { SocketCalls } from './channel-socket.js';

export interface WorkerData {
  settings: Settings;
  sharedBlocks: Map<string, SharedArrayBuffer>;
  isLive: boolean;
}

/** Who is at the other end of the connection that a request came by. */
export interface Peer {
  caller: Caller;
  remoteAddress: string | undefined;
  localAddress: string | undefined;
  localPort: number | undefined;
}

/** Outdated cache keys, or `undefined` when any may be. */
export type Changes = string[] | undefined;

/** What the main thread asks of a worker. */
export interface WorkerSide extends SocketCalls {
  connect(socket: number, peer: Peer): Promise<void>;
  /** Ends when the request on a closed socket has ended, which goes on if its client leaves. */
  finish(socket: number): Promise<void>;
  /** Runs the transaction that waits, and gives what it changed. */
  useTurn(): Promise<Changes>;
  hear(changes: Changes, isLive: boolean): void;
  close(): Promise<void>;
}

/** What a worker asks of the main thread. */
export interface MainSide extends SocketCalls {
  /** Ends when the worker has used its turn to write, and every cache has heard of that. */
  awaitTurn(): Promise<void>;
  runSandboxed(name: string, job: SandboxJob): Promise<SandboxOutcome>;
  log(line: string): void;
}
