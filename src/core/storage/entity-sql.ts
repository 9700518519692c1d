// Plain SQL from an entity, for the paths where TypeORM's builder costs more than the query does.
import type { EntitySchema, EntitySchemaColumnOptions } from 'typeorm';
import type { Dialect, SqlValue } from './sql.js';

export interface InsertedColumns {
  table: string;
  columns: string[];
  /** In the order of `columns`. */
  valuesOf: (row: object) => SqlValue[];
}

const known = new WeakMap<object, InsertedColumns>();

const columnsOf = <Row>({ options }: EntitySchema<Row>) =>
  Object.entries(options.columns as Record<string, EntitySchemaColumnOptions>).map(
    ([property, column]) => ({ ...column, property, name: column.name ?? property }),
  );

export function insertedColumnsOf<Row>(entity: EntitySchema<Row>): InsertedColumns {
  let inserted = known.get(entity);
  if (inserted === undefined) {
    const columns = columnsOf(entity).filter(({ generated }) => !generated);
    inserted = {
      table: entity.options.name,
      columns: columns.map(({ name }) => name),
      valuesOf: (row) =>
        columns.map(({ property }) => (row as Record<string, SqlValue>)[property] ?? null),
    };
    known.set(entity, inserted);
  }
  return inserted;
}

/** Every column of the table under `alias`, named as its property. */
export const selectListOf = <Row>(entity: EntitySchema<Row>, alias: string): string =>
  columnsOf(entity)
    .map(({ name, property }) => `${alias}.${name} AS "${property}"`)
    .join(', ');

/** The same as the text of one JSON object. SQLite's driver takes far longer over many columns than over one. */
export function jsonOfRow<Row>(entity: EntitySchema<Row>, alias: string, dialect: Dialect): string {
  const pairs = columnsOf(entity).map(({ name, property }) => `'${property}', ${alias}.${name}`);
  return dialect === 'sqlite'
    ? `json_object(${pairs.join(', ')})`
    : `CAST(json_build_object(${pairs.join(', ')}) AS text)`;
}
