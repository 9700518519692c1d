import { EntitySchema } from 'typeorm';
import { resourceKeyColumn, textColumn } from '../../../../core/storage/columns.js';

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
    resourceKey: { ...resourceKeyColumn, primary: true },
    position: { type: 'integer', primary: true },
    name: textColumn(),
    version: textColumn(),
    syntax: textColumn(),
    typeCount: { type: 'integer', name: 'type_count' },
  },
});
