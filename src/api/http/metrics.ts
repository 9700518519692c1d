import { Injectable, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance } from 'fastify';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import { Database } from '../../core/storage/database.js';

const API_IN_PATH = /^\/(fhir|graphql|api|packages|health|metrics)(?![^/?])/;
const BUCKET_SECONDS = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10];

export type LookupApi = 'fhir' | 'graphql';

/** Anonymous callers may read these, so they say nothing of what is stored or was asked for. */
@Injectable()
export class Metrics implements OnModuleInit {
  readonly registry = new Registry();
  private readonly fastAnswers: Record<LookupApi, number> = { fhir: 0, graphql: 0 };
  private readonly requests = new Counter({
    name: 'canonry_http_requests_total',
    help: 'Requests answered.',
    labelNames: ['door', 'status'],
    collect: () => this.addFastAnswers(),
    registers: [this.registry],
  });
  private readonly durations = new Histogram({
    name: 'canonry_http_request_duration_seconds',
    help: 'Time from a request to the end of its answer.',
    labelNames: ['door'],
    buckets: BUCKET_SECONDS,
    registers: [this.registry],
  });

  readonly handedOver = new Counter({
    name: 'canonry_worker_requests_total',
    help: 'Requests that were large enough to be handed over to a worker.',
    registers: [this.registry],
  });

  constructor(
    private readonly host: HttpAdapterHost,
    private readonly database: Database,
  ) {}

  /** A lookup that was answered at once. Counting it by its labels would take as long as answering. */
  countFastAnswer(api: LookupApi): void {
    this.fastAnswers[api]++;
  }

  onModuleInit(): void {
    const { changes } = this.database;
    collectDefaultMetrics({ register: this.registry, eventLoopMonitoringPrecision: 50 });
    new Gauge({
      name: 'canonry_database_up',
      help: '1 while the database can be reached, else 0.',
      registers: [this.registry],
      collect() {
        this.set(Number(changes.isReachable));
      },
    });
    const fastify = this.host.httpAdapter.getInstance<FastifyInstance>();
    fastify.addHook('onResponse', ({ url }, reply, done) => {
      const api = API_IN_PATH.exec(url)?.[1] ?? 'other';
      this.requests.inc({ door: api, status: `${Math.floor(reply.statusCode / 100)}xx` });
      this.durations.observe({ door: api }, reply.elapsedTime / 1000);
      done();
    });
  }

  private addFastAnswers(): void {
    for (const api of ['fhir', 'graphql'] as const) {
      this.requests.inc({ door: api, status: '2xx' }, this.fastAnswers[api]);
      this.fastAnswers[api] = 0;
    }
  }
}
