import { EntitySchema } from 'typeorm';
import {
  booleanColumn,
  optionalTextColumn,
  primary,
  resourceKeyColumn,
  textColumn,
} from '../../storage/columns.js';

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
    resourceKey: primary(resourceKeyColumn),
    digest: textColumn(),
    draftDigest: optionalTextColumn('draft_digest'),
    reconstructed: booleanColumn(),
    lockedAt: textColumn('locked_at'),
    content: textColumn(),
  },
});
