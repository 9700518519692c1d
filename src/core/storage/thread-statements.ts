// The SQLite driver aborts the process if a thread is ended while it has a statement under way, as
// an exit ends it. So all threads count theirs in shared memory, and can be told to send no more.
import { setTimeout as pause } from 'node:timers/promises';
import { getEnvironmentData, isMainThread, setEnvironmentData } from 'node:worker_threads';

const KEY = 'canonry:thread-statements';
const [UNDER_WAY, IS_HALTED] = [0, 1];
const PATIENCE_MS = 1000;

const shared =
  (getEnvironmentData(KEY) as Int32Array | undefined) ?? new Int32Array(new SharedArrayBuffer(8));
setEnvironmentData(KEY, shared);

/** Gives the callback to send a statement with, or nothing if it must not be sent. */
export function counted<This, Args extends unknown[]>(
  done: (this: This, ...args: Args) => void,
): typeof done | undefined {
  if (isMainThread) return done;
  const end = () => Atomics.sub(shared, UNDER_WAY, 1);
  Atomics.add(shared, UNDER_WAY, 1);
  if (Atomics.load(shared, IS_HALTED) === 1) return void end();
  return function (...args) {
    // The promises that it settles still run inside the driver's call.
    setImmediate(end);
    done.apply(this, args);
  };
}

/** Call it before an exit that does not wait for other threads. What they have not committed is lost. */
export async function haltThreadStatements(): Promise<void> {
  Atomics.store(shared, IS_HALTED, 1);
  const deadline = performance.now() + PATIENCE_MS;
  while (Atomics.load(shared, UNDER_WAY) > 0 && performance.now() < deadline) await pause(5);
}
