import { PassThrough } from 'node:stream';
import { Controller, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Allow, CurrentCaller } from '../../../api/http/allow.js';
import { queryOf } from '../../../api/http/plain-request.js';
import { HttpPayload } from '../../../api/rest/http-payload.js';
import type { Caller } from '../../../core/access/permissions.js';
import { BadParameter, NotSupported, Refusal } from '../../../fhir/errors.js';
import { FHIR_RELEASES } from '../../../fhir/release.js';
import { essenceOf } from '../../../fhir/text/media-type.js';
import { Settings } from '../../../settings.js';
import { uploadedFiles } from '../../packaging/index.js';
import type { PushEvent, PushProgress } from '../push-report.js';
import { Pusher } from '../pusher.js';

const NDJSON = 'application/x-ndjson';
const MS_BETWEEN_EVENTS = 200;

const text = z.string().optional();
const PushQuery = z.strictObject({
  base: text,
  version: text,
  title: text,
  description: text,
  change: text,
  dryRun: z.stringbool().optional(),
  fhir: z.enum(FHIR_RELEASES).optional(),
  external: z.union([z.string().transform((it) => [it]), z.array(z.string())]).optional(),
});

/** Answers with a line for each event. It begins at the first, so that an early refusal has its own status. */
class EventStream {
  private stream: PassThrough | undefined;
  private last = { step: '', at: 0 };

  constructor(private readonly reply: FastifyReply) {}

  get hasBegun(): boolean {
    return this.stream !== undefined;
  }

  progress(progress: PushProgress): void {
    if (progress.step === this.last.step && Date.now() - this.last.at < MS_BETWEEN_EVENTS) return;
    this.last = { step: progress.step, at: Date.now() };
    this.opened().write(`${JSON.stringify({ progress })}\n`);
  }

  end(event: PushEvent): void {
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

@Controller('api/change-sets')
export class PushController {
  constructor(
    private readonly pusher: Pusher,
    private readonly settings: Settings,
  ) {}

  @Post('push')
  @Allow(
    'import',
    "Takes a guide's files, as multipart/form-data with their paths as file names, into a change set. Takes base, version, title, description, change, external, dryRun and fhir.",
  )
  async push(
    @CurrentCaller() caller: Caller,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { external: externals, ...options } = queryOf(request, PushQuery);
    const payload = new HttpPayload(request.raw, options.fhir ?? 'r4', this.settings);
    if (essenceOf(payload.contentType ?? '') !== 'multipart/form-data')
      throw new NotSupported(
        "Send the guide's files as multipart/form-data.",
        'unsupported-media-type',
      );

    const cutOff = new AbortController();
    reply.raw.once('close', () => cutOff.abort(new BadParameter('The client has gone.')));
    const events = request.headers.accept?.includes(NDJSON) ? new EventStream(reply) : undefined;
    try {
      const watcher = { signal: cutOff.signal, onProgress: events?.progress.bind(events) };
      const report = await this.pusher.push(
        caller,
        uploadedFiles(payload, this.settings),
        { ...options, externals },
        watcher,
      );
      if (events) events.end({ report });
      else await reply.code(200).send(report);
    } catch (error) {
      if (!events?.hasBegun) throw error;
      if (!(error instanceof Refusal)) request.log.error({ err: error }, 'push failed');
      events.end({
        error:
          error instanceof Refusal
            ? error.message
            : `The server failed. Its log has the cause, under ${request.id}.`,
      });
    }
  }
}
