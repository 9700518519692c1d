import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { Caller } from '../../../../core/access/permissions.js';
import { Database } from '../../../../core/storage/database.js';
import type { Transaction } from '../../../../core/storage/session.js';
import { sha256 } from '../../../../fhir/digest.js';
import { messageOf } from '../../../../fhir/errors.js';
import { MEGABYTE } from '../../../../settings.js';
import type { CompilerResultRow, Pool } from './compiler-result.entity.js';
import { compilerVersion } from './compiler-version.js';

export const ROOM: Record<Pool, number> = { anonymous: 16 * MEGABYTE, 'signed-in': 112 * MEGABYTE };
const ROW_OVERHEAD_BYTES = 500;
/** While the writer is busy. What comes on top of it is not stored. */
const MAX_WAITING_BYTES = 64 * MEGABYTE;
// Each chunk is a trip to zlib's thread.
const ZLIB = { level: 3, chunkSize: 256 * 1024 };

/** Long texts are kept beside the value, so that reading them back parses nothing. */
export interface CompilerResult<Value> {
  value: Value;
  texts: string[];
}

function encoded({ value, texts }: CompilerResult<unknown>): Buffer {
  const parts = texts.map((text) => Buffer.from(text));
  const head = JSON.stringify({ value, lengths: parts.map(({ length }) => length) });
  return Buffer.concat([Buffer.from(`${head}\n`), ...parts]);
}

function decoded<Value>(bytes: Buffer): CompilerResult<Value> {
  let at = bytes.indexOf('\n') + 1;
  const head = JSON.parse(bytes.toString('utf8', 0, at)) as { value: Value; lengths: number[] };
  const texts = head.lengths.map((length) => bytes.toString('utf8', at, (at += length)));
  return { value: head.value, texts };
}

const digestOf = (input: string): string => sha256(`${compilerVersion()} ${input}`);

/** Each pool is a ring: a new row pushes out the oldest. */
async function append(transaction: Transaction, row: Omit<CompilerResultRow, 'endsAt'>) {
  const { digest, pool, content } = row;
  const [last] = await transaction.select<{ position: unknown }>(
    'SELECT MAX(ends_at) AS position FROM compiler_result WHERE pool = ?',
    [pool],
  );
  const endsAt = Number(last?.position ?? 0) + ROW_OVERHEAD_BYTES + content.length;
  await transaction.run(
    'DELETE FROM compiler_result WHERE digest = ? OR (pool = ? AND ends_at <= ?)',
    [digest, pool, endsAt - ROOM[pool]],
  );
  await transaction.run(
    'INSERT INTO compiler_result (digest, pool, ends_at, content) VALUES (?, ?, ?, ?)',
    [digest, pool, endsAt, content],
  );
}

/**
 * What the compiler has worked out, kept for later starts and for other servers. All of it can be
 * made again, so nobody waits for it to be stored, and no fault here fails a request.
 */
@Injectable()
export class CompilerResults implements OnModuleDestroy {
  private readonly waiting = new Set<Promise<void>>();
  private waitingBytes = 0;

  constructor(private readonly database: Database) {}

  /** `input` stands for all that the compiler read. */
  async find<Value>(input: string): Promise<CompilerResult<Value> | undefined> {
    try {
      const [row] = await this.database.session.select<Pick<CompilerResultRow, 'content'>>(
        'SELECT content FROM compiler_result WHERE digest = ?',
        [digestOf(input)],
      );
      return row && decoded(await promisify(gunzip)(row.content, ZLIB));
    } catch {
      // Gzip's checksum finds a damaged row, which the next result then replaces.
      return undefined;
    }
  }

  keep({ role }: Caller, input: string, result: CompilerResult<unknown>): void {
    const bytes = encoded(result);
    const size = ROW_OVERHEAD_BYTES + bytes.length;
    if (this.waitingBytes + size > MAX_WAITING_BYTES) return;
    this.waitingBytes += size;
    const storing = this.store(input, role === undefined ? 'anonymous' : 'signed-in', bytes)
      .catch((error: unknown) =>
        this.database.changes.warn(
          { reason: messageOf(error) },
          'A result of the CQL compiler could not be stored.',
        ),
      )
      .finally(() => {
        this.waitingBytes -= size;
        this.waiting.delete(storing);
      });
    this.waiting.add(storing);
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all(this.waiting);
  }

  private async store(input: string, pool: Pool, bytes: Buffer): Promise<void> {
    const row = { digest: digestOf(input), pool, content: await promisify(gzip)(bytes, ZLIB) };
    await this.database.writeAside((transaction) => append(transaction, row));
  }
}
