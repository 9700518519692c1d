import { partyOf } from './queue-limit.js';
import type { Requester } from './request-scope.js';

interface Line {
  party: string;
  waiting: (() => void)[];
  running: number;
  servedAt: number;
}

/**
 * Gives out a number of places. The party that was served longest ago goes next, and within it the
 * requester who was. So a flood from one party delays each of the others by one job at most.
 */
export class FairQueue {
  private readonly lines = new Map<string, Line>();
  private readonly partiesServedAt = new Map<string, number>();
  private running = 0;
  private served = 0;

  constructor(
    private readonly places = 1,
    private readonly placesEach = places,
  ) {}

  async run<T>(requester: Requester | undefined, work: () => Promise<T>): Promise<T> {
    const party = partyOf(requester);
    const name = `${party} ${requester?.name ?? ''}`;
    // A newcomer goes before the one that was served last, but behind all who have waited longer.
    const arrival = this.served - 0.5;
    const line = this.lines.get(name) ?? { party, waiting: [], running: 0, servedAt: arrival };
    this.lines.set(name, line);
    if (!this.partiesServedAt.has(party)) this.partiesServedAt.set(party, arrival);
    await new Promise<void>((start) => {
      line.waiting.push(start);
      this.serve();
    });
    try {
      return await work();
    } finally {
      this.running--;
      if (--line.running === 0 && line.waiting.length === 0) this.forget(name, party);
      this.serve();
    }
  }

  private serve(): void {
    if (this.running >= this.places) return;
    const turnOf = ({ party }: Line) => this.partiesServedAt.get(party) ?? 0;
    const [next] = [...this.lines.values()]
      .filter(({ waiting, running }) => waiting.length > 0 && running < this.placesEach)
      .sort((a, b) => turnOf(a) - turnOf(b) || a.servedAt - b.servedAt);
    if (next === undefined) return;
    this.running++;
    next.running++;
    this.partiesServedAt.set(next.party, (next.servedAt = ++this.served));
    next.waiting.shift()?.();
  }

  private forget(name: string, party: string): void {
    this.lines.delete(name);
    if (![...this.lines.values()].some((line) => line.party === party))
      this.partiesServedAt.delete(party);
  }
}
