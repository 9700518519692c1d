/** A server that has not spoken for this long has turned its caches off, or has gone. */
const SILENCE_MS = 3000;

/** What servers on one database tell each other. Messages arrive in the order of their commits. */
export type PeerMessage = { from: string } & (
  | { says: 'caching' | 'leaving' }
  | { says: 'asking'; question: number }
  | { says: 'heard'; question: number; to: string }
);

interface Question {
  unanswered: Set<string>;
  settle: () => void;
}

/**
 * The other servers that cache. After a write, each is asked to answer. The question arrives behind
 * the write's notice, so an answer proves that the server has dropped what the write outdated.
 */
export class Peers {
  private readonly silenceTimers = new Map<string, NodeJS.Timeout>();
  private readonly questions = new Map<number, Question>();
  private lastQuestion = 0;

  /** `send` may fail, and then nobody hears the message. */
  constructor(
    private readonly own: string,
    private readonly send: (message: PeerMessage) => Promise<void>,
    private readonly isCaching: () => boolean,
  ) {}

  /** Ends when every server that caches has heard of all that was committed before. It never fails. */
  async haveHeard(): Promise<void> {
    if (this.silenceTimers.size === 0) return;
    const question = ++this.lastQuestion;
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((settle) => {
      this.questions.set(question, { unanswered: new Set(this.silenceTimers.keys()), settle });
      timer = setTimeout(settle, SILENCE_MS);
      this.send({ from: this.own, says: 'asking', question }).catch(() => settle());
    });
    clearTimeout(timer);
    this.questions.delete(question);
  }

  receive(message: PeerMessage): void {
    const { from } = message;
    if (from === this.own) return;
    if (message.says === 'caching') this.note(from);
    else if (message.says === 'leaving') this.forget(from);
    else if (message.says === 'asking')
      this.tell({ from: this.own, says: 'heard', question: message.question, to: from });
    else if ('to' in message && message.to === this.own)
      this.strike(from, this.questions.get(message.question));
  }

  private note(peer: string): void {
    if (this.silenceTimers.get(peer)?.refresh()) return;
    this.silenceTimers.set(peer, setTimeout(() => this.forget(peer), SILENCE_MS).unref());
    // It has just started, and may write before this server's next probe.
    if (this.isCaching()) this.tell({ from: this.own, says: 'caching' });
  }

  private forget(peer: string): void {
    clearTimeout(this.silenceTimers.get(peer));
    this.silenceTimers.delete(peer);
    for (const question of this.questions.values()) this.strike(peer, question);
  }

  private strike(peer: string, question: Question | undefined): void {
    if (question?.unanswered.delete(peer) && question.unanswered.size === 0) question.settle();
  }

  private tell(message: PeerMessage): void {
    this.send(message).catch(() => undefined);
  }
}
