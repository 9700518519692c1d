import { EntitySchema } from 'typeorm';
import {
  integerColumn,
  optional,
  primary,
  resourceKeyColumn,
  textColumn,
} from '../../../core/storage/columns.js';

/** A reviewer's word that a rule may stay broken in a change set. */
export interface WaiverRow {
  id: string;
  changeSetKey: number;
  /** The member that it is for. Null for all. */
  resourceKey: number | null;
  rule: string;
  reason: string;
  user: string;
  at: string;
}

export const WaiverEntity = new EntitySchema<WaiverRow>({
  name: 'waiver',
  columns: {
    id: primary(textColumn()),
    changeSetKey: integerColumn('change_set_key'),
    resourceKey: optional(resourceKeyColumn),
    rule: textColumn(),
    reason: textColumn(),
    user: textColumn('user_name'),
    at: textColumn('granted_at'),
  },
});
