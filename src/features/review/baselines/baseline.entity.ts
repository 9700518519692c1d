import { EntitySchema } from 'typeorm';
import { primary, textColumn } from '../../../core/storage/columns.js';
import type { ReviewedContent } from './reviewed-content.js';

/** What a draft or a change set held when one reviewer last reviewed it. */
export interface BaselineRow {
  /** `change set KEY` or `resource KEY`. */
  subject: string;
  /** The reviewer, as `personOf` gives the name. */
  person: string;
  action: 'approve' | 'request-changes' | 'review' | 'comment';
  at: string;
  content: ReviewedContent;
}

export const BaselineEntity = new EntitySchema<BaselineRow>({
  name: 'review_baseline',
  columns: {
    subject: primary(textColumn()),
    person: primary(textColumn()),
    action: textColumn(),
    at: textColumn('taken_at'),
    content: { type: 'simple-json' },
  },
});
