// V8 leaves an idle thread's garbage for many seconds, and by then other threads have grown. After
// a guide is compiled, that is over 100 MB, just when the threads that run its cases start.
import { getHeapStatistics } from 'node:v8';

const IDLE_MS = 300;
const WORTHWHILE_BYTES = 96 * 2 ** 20;

let timer: NodeJS.Timeout | undefined;
let sizeAfterLast = 0;

const heapSize = (): number => getHeapStatistics().total_heap_size;

/** It takes no flag, unlike `gc()`, and also hands the free pages back. It opens no port. */
async function collect(): Promise<void> {
  if (!process.features.inspector || heapSize() - sizeAfterLast < WORTHWHILE_BYTES) return;
  const session = new (await import('node:inspector/promises')).Session();
  session.connect();
  await session.post('HeapProfiler.collectGarbage');
  // Disconnecting from within the inspector's own callback would deadlock.
  setImmediate(() => session.disconnect());
  sizeAfterLast = heapSize();
}

/** Call it after each task. */
export function collectWhenIdle(): void {
  timer = timer?.refresh() ?? setTimeout(() => void collect(), IDLE_MS).unref();
}
