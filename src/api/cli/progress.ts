import { SingleBar } from 'cli-progress';
import type { WorkProgress } from '../../contract/progress.js';
import { printable } from './output.js';

/** Work that is done sooner than this needs no word in a log. */
const QUIET_MS = 2000;
const MS_BETWEEN_LINES = 30_000;

/** Tells of long work on stderr: a bar in a terminal, and a few plain lines anywhere else. */
export class Progress {
  private bar: SingleBar | undefined;
  private timer: NodeJS.Timeout | undefined;
  private step = '';
  private hasTotal = false;
  private line = '';

  /** For the progress that a server tells of. */
  readonly listener = ({ step, done, total }: WorkProgress): void => this.show(step, done, total);

  /** Without `total`, the step's length is not known. */
  show(step: string, done = 0, total?: number): void {
    const isNew = step !== this.step || (total !== undefined) !== this.hasTotal;
    if (isNew) this.stop();
    [this.step, this.hasTotal] = [step, total !== undefined];
    const share = total ? ` ${Math.min(100, Math.floor((100 * done) / total))}%` : '';
    this.line = `${printable(step)}…${share}`;
    if (isNew) this.start();
    this.bar?.setTotal(total || 1);
    this.bar?.update(done);
  }

  stop(): void {
    clearTimeout(this.timer);
    this.bar?.stop();
    [this.bar, this.step] = [undefined, ''];
  }

  private start(): void {
    if (!process.stderr.isTTY) {
      this.printLineIn(QUIET_MS);
      return;
    }
    this.bar = new SingleBar({
      format: this.hasTotal ? '{step} {bar} {percentage}%' : '{step}… {duration_formatted}',
      stream: process.stderr,
      barsize: 30,
      clearOnComplete: true,
      // Otherwise it turns the terminal's wrapping off, and Ctrl-C leaves it so.
      linewrap: true,
    });
    this.bar.start(1, 0, { step: printable(this.step) });
  }

  private printLineIn(ms: number): void {
    this.timer = setTimeout(() => {
      process.stderr.write(`${this.line}\n`);
      this.printLineIn(MS_BETWEEN_LINES);
    }, ms).unref();
  }
}

/** Runs work that may report its steps, and clears the display when it ends. */
export async function withProgress<T>(
  step: string,
  work: (progress: Progress) => Promise<T>,
): Promise<T> {
  const progress = new Progress();
  progress.show(step);
  try {
    return await work(progress);
  } finally {
    progress.stop();
  }
}
