import { EntitySchema } from 'typeorm';
import { bytesColumn, primary, textColumn } from '../../../../core/storage/columns.js';

/** Each has its own room, so callers with no token cannot push out what the others compiled. */
export type Pool = 'anonymous' | 'signed-in';

export interface CompilerResultRow {
  digest: string;
  pool: Pool;
  /** How many bytes its pool had ever taken, with this row. */
  endsAt: number;
  /** Gzipped. */
  content: Buffer;
}

export const CompilerResultEntity = new EntitySchema<CompilerResultRow>({
  name: 'compiler_result',
  columns: {
    digest: primary(textColumn()),
    pool: textColumn(),
    endsAt: { type: 'bigint', name: 'ends_at' },
    content: bytesColumn,
  },
});
