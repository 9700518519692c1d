import { Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance } from 'fastify';

/** The server's log, for code that has no request at hand. */
@Injectable()
export class Log {
  constructor(private readonly host: HttpAdapterHost) {}

  error(details: object, message: string): void {
    this.host.httpAdapter.getInstance<FastifyInstance>().log.error(details, message);
  }
}
