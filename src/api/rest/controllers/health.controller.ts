import { Controller, Get } from '@nestjs/common';
import type { Health } from '../../../contract/administration.js';
import { Database } from '../../../core/storage/database.js';
import { Refusal } from '../../../fhir/errors.js';
import { PRODUCT_VERSION } from '../../../installation.js';
import { Allow } from '../../http/allow.js';
import { Exchanges } from '../../http/exchanges.js';
import { DATABASE_UNREACHABLE } from '../../http/status.js';

@Controller()
export class HealthController {
  constructor(private readonly database: Database) {}

  /** The server listens only once it has migrated and imported. */
  @Get('health')
  @Allow(
    'public',
    'Gives 200 once the server is ready, and 503 while its database cannot be reached.',
  )
  @Exchanges({ gives: 'Health' })
  health(): Health {
    if (!this.database.changes.isReachable)
      throw new Refusal('unavailable', { code: 'transient', message: DATABASE_UNREACHABLE });
    return { status: 'ok', version: PRODUCT_VERSION };
  }
}
