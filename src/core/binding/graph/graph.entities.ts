import { EntitySchema } from 'typeorm';
import {
  integerColumn,
  optionalTextColumn,
  primary,
  resourceKeyColumn,
  textColumn,
} from '../../storage/columns.js';

export interface GraphNodeRow {
  resourceKey: number;
  revision: number;
  /** A `GraphNode`, as JSON. Empty if it is in pieces. */
  node: string;
  pieces: string | null;
}

export const GraphNodeEntity = new EntitySchema<GraphNodeRow>({
  name: 'graph_node',
  columns: {
    resourceKey: primary(resourceKeyColumn),
    revision: primary(integerColumn()),
    node: textColumn(),
    pieces: optionalTextColumn(),
  },
});

export interface GraphNameRow {
  resourceKey: number;
  role: string;
  name: string;
  /** An `Offer`, as JSON. */
  detail: string | null;
}

// The table has no primary key, but TypeORM asks for one.
export const GraphNameEntity = new EntitySchema<GraphNameRow>({
  name: 'graph_name',
  columns: {
    resourceKey: primary(resourceKeyColumn),
    role: textColumn(),
    name: textColumn(),
    detail: optionalTextColumn(),
  },
});
