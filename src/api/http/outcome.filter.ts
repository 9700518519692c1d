import { Catch, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { stringifyJson } from '../../fhir/json.js';
import { operationOutcome } from '../../fhir/outcome.js';
import { failureOf } from './status.js';

export function sendFailure(reply: FastifyReply, error: unknown): void {
  const { status, findings, headers = {} } = failureOf(error, reply.log);
  void reply
    .code(status)
    .headers(headers)
    .type('application/fhir+json; charset=utf-8')
    .send(stringifyJson(operationOutcome(findings)));
}

/** Errors outside the FHIR routes have the same form as those inside. */
@Catch()
export class OutcomeFilter implements ExceptionFilter {
  catch(error: unknown, host: ArgumentsHost): void {
    if (host.getType() !== 'http') throw error;
    sendFailure(host.switchToHttp().getResponse<FastifyReply>(), error);
  }
}
