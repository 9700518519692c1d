import { EntitySchema } from 'typeorm';
import { primary, textColumn } from './columns.js';

/** Something that was done to this database once, such as loading the samples. */
export const MarkerEntity = new EntitySchema<{ name: string; value: string }>({
  name: 'marker',
  columns: { name: primary(textColumn()), value: textColumn() },
});
