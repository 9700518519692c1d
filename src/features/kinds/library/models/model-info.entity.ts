import { EntitySchema } from 'typeorm';
import {
  integerColumn,
  primary,
  resourceKeyColumn,
  textColumn,
} from '../../../../core/storage/columns.js';

export interface ModelInfoRow {
  resourceKey: number;
  /** The index of the attachment in `Library.content`. */
  position: number;
  name: string;
  version: string;
  syntax: 'xml' | 'json';
  typeCount: number;
}

export const ModelInfoEntity = new EntitySchema<ModelInfoRow>({
  name: 'model_info',
  columns: {
    resourceKey: primary(resourceKeyColumn),
    position: primary(integerColumn()),
    name: textColumn(),
    version: textColumn(),
    syntax: textColumn(),
    typeCount: integerColumn('type_count'),
  },
});
