import { EntitySchema } from 'typeorm';
import { textColumn } from './columns.js';

/** Something that was done to this database once, such as loading the samples. */
export const MarkerEntity = new EntitySchema<{ name: string; value: string }>({
  name: 'marker',
  columns: { name: { ...textColumn(), primary: true }, value: textColumn() },
});
