import { Controller, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Allow, CurrentCaller } from '../../../api/http/allow.js';
import { Exchanges } from '../../../api/http/exchanges.js';
import { queryOf } from '../../../api/http/plain-request.js';
import { replyWithProgress } from '../../../api/http/progress-stream.js';
import { HttpPayload } from '../../../api/rest/http-payload.js';
import { NDJSON } from '../../../contract/progress.js';
import type { Caller } from '../../../core/access/permissions.js';
import { BadParameter, NotSupported } from '../../../fhir/errors.js';
import { FHIR_RELEASES } from '../../../fhir/release.js';
import { essenceOf } from '../../../fhir/text/media-type.js';
import { Settings } from '../../../settings.js';
import { uploadedFiles } from '../../packaging/index.js';
import { Pusher } from '../pusher.js';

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
  @Exchanges({
    query: PushQuery,
    body: 'multipart/form-data',
    gives: 'PushReport',
    givesMedia: NDJSON,
  })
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
    await replyWithProgress(reply, (onProgress) =>
      this.pusher.push(
        caller,
        uploadedFiles(payload, this.settings),
        { ...options, externals },
        { signal: cutOff.signal, onProgress },
      ),
    );
  }
}
