import { Controller, Get, Header } from '@nestjs/common';
import { Registry } from 'prom-client';
import { Allow } from '../../http/allow.js';
import { Exchanges } from '../../http/exchanges.js';
import { Metrics } from '../../http/metrics.js';

@Controller('metrics')
export class MetricsController {
  constructor(private readonly metrics: Metrics) {}

  @Get()
  @Allow('read', "Gives this server's counts and timings, for Prometheus.")
  @Header('content-type', Registry.PROMETHEUS_CONTENT_TYPE)
  @Header('cache-control', 'no-store')
  @Exchanges({ givesMedia: 'text/plain' })
  read(): Promise<string> {
    return this.metrics.registry.metrics();
  }
}
