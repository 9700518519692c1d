// V8 leaves an idle thread's garbage for many seconds, and by then other threads have grown. After
// a guide is compiled, that is over 100 MB, just when the threads that run its cases start.
import { getHeapStatistics } from 'node:v8';

const IDLE_MS = 300;
/** How much the heap must have grown. */
const WORTHWHILE_BYTES = { whenIdle: 48 * 2 ** 20, atOnce: 160 * 2 ** 20 };

let timer: NodeJS.Timeout | undefined;
let sizeAfterLast = 0;

const heapSize = (): number => getHeapStatistics().total_heap_size;

/** It takes no flag, unlike `gc()`, and also hands the free pages back. It opens no port. */
async function collect(worthwhileBytes: number): Promise<void> {
  if (!process.features.inspector || heapSize() - sizeAfterLast < worthwhileBytes) return;
  const session = new (await import('node:inspector/promises')).Session();
  session.connect();
  await session.post('HeapProfiler.collectGarbage');
  // Disconnecting from within the inspector's own callback would deadlock.
  setImmediate(() => session.disconnect());
  sizeAfterLast = heapSize();
}

/** Call it after each task. */
export function collectWhenIdle(): void {
  timer =
    timer?.refresh() ?? setTimeout(() => void collect(WORTHWHILE_BYTES.whenIdle), IDLE_MS).unref();
}

/** For a thread whose next large task may go to another one, and come at once. */
export const collectIfSwollen = (): Promise<void> => collect(WORTHWHILE_BYTES.atOnce);
