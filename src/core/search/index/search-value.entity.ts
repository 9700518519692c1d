import { EntitySchema } from 'typeorm';
import {
  integerColumn,
  optionalTextColumn,
  primary,
  resourceKeyColumn,
  textColumn,
} from '../../storage/columns.js';

export interface SearchValueRow {
  resourceKey: number;
  param: string;
  item: number;
  /** The start of the text, which is what is indexed. */
  head: string | null;
  /** The text, if it is longer than its head. */
  whole: string | null;
  exact: string | null;
  system: string | null;
  low: number | null;
  high: number | null;
}

// The table has no primary key, but TypeORM asks for one.
export const SearchValueEntity = new EntitySchema<SearchValueRow>({
  name: 'search_value',
  columns: {
    resourceKey: primary(resourceKeyColumn),
    param: textColumn(),
    item: integerColumn(),
    head: optionalTextColumn(),
    whole: optionalTextColumn(),
    exact: optionalTextColumn(),
    system: optionalTextColumn(),
    low: { type: 'double precision', nullable: true },
    high: { type: 'double precision', nullable: true },
  },
});
