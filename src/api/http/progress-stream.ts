import { PassThrough } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { Refusal } from '../../fhir/errors.js';
import { NDJSON, type ProgressEvent, type WorkProgress } from '../../contract/progress.js';
import { failureOf } from './status.js';

const MS_BETWEEN_EVENTS = 200;

/** Answers with a line for each event. It begins at the first, so that an early refusal has its own status. */
class EventStream {
  private stream: PassThrough | undefined;
  private last = { step: '', at: 0 };

  constructor(private readonly reply: FastifyReply) {}

  get hasBegun(): boolean {
    return this.stream !== undefined;
  }

  progress(progress: WorkProgress): void {
    if (progress.step === this.last.step && Date.now() - this.last.at < MS_BETWEEN_EVENTS) return;
    if (this.stream?.writableEnded) return;
    this.last = { step: progress.step, at: Date.now() };
    this.opened().write(`${JSON.stringify({ progress })}\n`);
  }

  end(event: ProgressEvent<object>): void {
    this.opened().end(`${JSON.stringify(event)}\n`);
  }

  private opened(): PassThrough {
    if (this.stream === undefined) {
      this.stream = new PassThrough();
      // A proxy or a compressor would hold the lines back.
      void this.reply
        .code(200)
        .type(NDJSON)
        .headers({ 'x-accel-buffering': 'no', 'content-encoding': 'identity' })
        .send(this.stream);
    }
    return this.stream;
  }
}

/** Answers with the report of long work, and before that with its progress if the client accepts NDJSON. */
export async function replyWithProgress(
  reply: FastifyReply,
  work: (onProgress: (progress: WorkProgress) => void) => Promise<object>,
): Promise<void> {
  const { request } = reply;
  const events = request.headers.accept?.includes(NDJSON) ? new EventStream(reply) : undefined;
  try {
    const report = await work((progress) => events?.progress(progress));
    if (events) events.end({ report });
    else await reply.code(200).send(report);
  } catch (error) {
    if (!events?.hasBegun) throw error;
    events.end({
      status: failureOf(error, request.log).status,
      error:
        error instanceof Refusal
          ? error.message
          : `The server failed. Its log has the cause, under ${request.id}.`,
    });
  }
}
