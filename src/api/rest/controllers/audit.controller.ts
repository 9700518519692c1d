import { Readable } from 'node:stream';
import { Controller, Get, Req, StreamableFile } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { ChainReport, AuditPage } from '../../../contract/administration.js';
import { auditCsv } from '../../../core/access/audit-csv.js';
import { AUDIT_FILTERS, AuditLog } from '../../../core/access/audit-log.js';
import type { Caller } from '../../../core/access/permissions.js';
import { Settings } from '../../../settings.js';
import { Allow, CurrentCaller } from '../../http/allow.js';
import { Exchanges } from '../../http/exchanges.js';
import { originOf } from '../../http/origin.js';
import {
  choiceValue,
  demandKnownParameters,
  singleValue,
  wholeNumberValue,
} from '../query-string.js';
import { splitTarget } from '../router.js';

const PAGE_SIZE = 100;

const AuditQuery = z
  .object({
    ...Object.fromEntries(AUDIT_FILTERS.map((name) => [name, z.string()])),
    count: z.int().min(0),
    before: z.int().min(0),
    format: z.enum(['json', 'csv']),
  })
  .partial();

@Controller('api/audit')
export class AuditController {
  constructor(
    private readonly audit: AuditLog,
    private readonly settings: Settings,
  ) {}

  @Get()
  @Allow(
    'read-audit',
    `Lists the audit log, newest first, by ${AUDIT_FILTERS.join(', ')}, count and before. format=csv gives all matches.`,
  )
  @Exchanges({ query: AuditQuery, gives: 'AuditPage', givesMedia: 'text/csv' })
  async list(
    @CurrentCaller() caller: Caller,
    @Req() request: FastifyRequest,
  ): Promise<AuditPage | StreamableFile> {
    const { query } = splitTarget(request.url);
    demandKnownParameters(query, [...Object.keys(AuditQuery.shape), '_count'], 'The audit log');
    const filter = Object.fromEntries(
      AUDIT_FILTERS.filter((name) => query.has(name)).map((name) => [
        name,
        singleValue(query, name),
      ]),
    );
    const format = choiceValue(query, query.has('format') ? 'format' : '_format', ['json', 'csv']);
    if (
      format === 'csv' ||
      (format === undefined && request.headers.accept?.startsWith('text/csv'))
    ) {
      const rows = Readable.from(auditCsv(this.audit.all(caller, filter)), { objectMode: false });
      return new StreamableFile(rows, {
        type: 'text/csv; charset=utf-8',
        disposition: 'attachment; filename="audit.csv"',
      });
    }

    const count = Math.min(
      wholeNumberValue(query, 'count') ?? wholeNumberValue(query, '_count') ?? PAGE_SIZE,
      this.settings.maxPageSize,
    );
    const found = await this.audit.list(
      caller,
      filter,
      count + 1,
      wholeNumberValue(query, 'before'),
    );
    const entries = found.slice(0, count);
    const last = found.length > count ? entries.at(-1) : undefined;
    if (last === undefined) return { entries, next: null };
    query.set('before', String(last.sequence));
    return { entries, next: `${originOf(request, this.settings)}/api/audit?${query.toString()}` };
  }

  @Get('verify')
  @Allow(
    'read-audit',
    'Follows the chain of hashes, and names the first entry that was changed or removed.',
  )
  @Exchanges({ gives: 'ChainReport' })
  verify(@CurrentCaller() caller: Caller): Promise<ChainReport> {
    return this.audit.verify(caller);
  }
}
