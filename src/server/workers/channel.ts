import type { MessagePort, Worker } from 'node:worker_threads';
import { Refusal, type RefusalKind } from '../../fhir/errors.js';
import type { Finding } from '../../fhir/finding.js';

type Methods<T> = Record<keyof T, (...args: never[]) => unknown>;

/** A message keeps neither an error's class nor its own fields. */
interface SentError {
  refusal?: { kind: RefusalKind; findings: readonly Finding[] };
  fields?: Partial<NodeJS.ErrnoException>;
}

type Message = { id: number } & (
  { method: string; args: never[] } | { result: unknown } | { error: SentError }
);

function sendable(error: unknown): SentError {
  if (error instanceof Refusal) return { refusal: { kind: error.kind, findings: error.findings } };
  const { message, stack, code, syscall } = error as NodeJS.ErrnoException;
  return { fields: { message, stack, code, syscall } };
}

const received = ({ refusal, fields }: SentError): Error =>
  refusal ? new Refusal(refusal.kind, refusal.findings) : Object.assign(new Error(), fields);

/**
 * Lets two threads call each other's functions. Calls arrive in the order in which they were made.
 * An argument that is an ArrayBuffer is moved, and not copied.
 */
export class Channel<Own extends Methods<Own>, Other extends Methods<Other>> {
  private readonly waiting = new Map<number, Record<'resolve' | 'reject', (it: never) => void>>();
  private lastId = 0;
  private failure: Error | undefined;

  constructor(
    private readonly port: MessagePort | Worker,
    private readonly own: Own,
  ) {
    port.on('message', (message: Message) => void this.receive(message));
  }

  call<Name extends keyof Other>(
    method: Name,
    ...args: Parameters<Other[Name]>
  ): Promise<Awaited<ReturnType<Other[Name]>>> {
    if (this.failure !== undefined) return Promise.reject(this.failure);
    return new Promise((resolve, reject) => {
      const id = ++this.lastId;
      const moved = (args as unknown[]).filter((it) => it instanceof ArrayBuffer);
      this.port.postMessage({ id, method, args }, moved);
      this.waiting.set(id, { resolve, reject });
    });
  }

  /** The other thread has gone: no call will be answered. */
  fail(error: Error): void {
    this.failure ??= error;
    for (const { reject } of this.waiting.values()) reject(this.failure as never);
    this.waiting.clear();
  }

  private async receive(message: Message): Promise<void> {
    const { id } = message;
    if ('method' in message) {
      try {
        const result = await this.own[message.method as keyof Own](...message.args);
        this.port.postMessage({ id, result });
      } catch (error) {
        this.port.postMessage({ id, error: sendable(error) });
      }
      return;
    }
    const caller = this.waiting.get(id);
    this.waiting.delete(id);
    if ('error' in message) caller?.reject(received(message.error) as never);
    else caller?.resolve(message.result as never);
  }
}
