import { EntitySchema } from 'typeorm';
import { optionalTextColumn, resourceKeyColumn, textColumn } from '../../storage/columns.js';

export interface LockRow {
  resourceKey: number;
  digest: string;
  /** Of the draft that was released. */
  draftDigest: string | null;
  reconstructed: boolean;
  lockedAt: string;
  content: string;
}

export const LockEntity = new EntitySchema<LockRow>({
  name: 'release_lock',
  columns: {
    resourceKey: { ...resourceKeyColumn, primary: true },
    digest: textColumn(),
    draftDigest: optionalTextColumn('draft_digest'),
    reconstructed: { type: 'boolean' },
    lockedAt: textColumn('locked_at'),
    content: textColumn(),
  },
});
