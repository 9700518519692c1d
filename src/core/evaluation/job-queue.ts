/** A line is served after this many jobs of other lines, however long it is. */
export const PATIENCE = 100;

interface Line<Job> {
  jobs: Job[];
  /** The worker that took its last job, and so has its program loaded. */
  worker?: object;
  servedAt: number;
}

/**
 * Jobs wait in lines, one for each program and task. The shortest line goes first, so a single
 * request does not wait behind a run, and a worker stays with one run until it is done.
 */
export class JobQueue<Job> {
  private readonly lines = new Map<string, Line<Job>>();
  private taken = 0;

  add(name: string, job: Job): void {
    const line = this.lines.get(name) ?? { jobs: [], servedAt: this.taken };
    line.jobs.push(job);
    this.lines.set(name, line);
  }

  take(worker: object): Job | undefined {
    const lines = [...this.lines].sort(([, a], [, b]) => a.jobs.length - b.jobs.length);
    const next =
      lines.find(([, { servedAt }]) => this.taken - servedAt >= PATIENCE) ??
      lines.find(([, line]) => line.jobs.length === 1 || (line.worker ?? worker) === worker) ??
      lines[0];
    if (next === undefined) return undefined;
    const [name, line] = next;
    line.worker = worker;
    line.servedAt = ++this.taken;
    if (line.jobs.length === 1) this.lines.delete(name);
    return line.jobs.shift();
  }
}
