import type { Caller } from '../../../../core/access/permissions.js';
import { Refusal } from '../../../../fhir/errors.js';

class CompilerBusy extends Refusal {
  constructor(limit: number) {
    super('too-many-requests', {
      code: 'throttled',
      message: `The CQL compiler has ${limit} or more jobs in hand (the server's --max-compile-queue setting). Try again shortly, or send a token.`,
    });
  }
}

/** Bounds what callers with no token can pile up. Those with one are let in, so a flood stops no release. */
export class CompileQueue {
  private inHand = 0;

  constructor(private readonly limit: number) {}

  admit<T>({ role }: Caller, work: () => Promise<T>): Promise<T> {
    if (role === undefined && this.inHand >= this.limit) throw new CompilerBusy(this.limit);
    this.inHand++;
    return work().finally(() => this.inHand--);
  }
}
