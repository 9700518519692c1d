import { EntitySchema, type EntitySchemaColumnOptions as Column } from 'typeorm';

// An entity's columns. `name` is the column's own, where it differs from the property's.
export const keyColumn: Column = { type: 'integer', primary: true, generated: 'increment' };
export const resourceKeyColumn: Column = { type: 'integer', name: 'resource_key' };
export const textColumn = (name?: string): Column => ({ type: 'text', name });
export const optionalTextColumn = (name?: string): Column => ({
  type: 'text',
  name,
  nullable: true,
});
export const integerColumn = (name?: string): Column => ({ type: 'integer', name });
export const booleanColumn = (name?: string): Column => ({ type: 'boolean', name });
export const optional = (column: Column): Column => ({ ...column, nullable: true });

export const primary = (column: Column): Column => ({ ...column, primary: true });
export const bytesColumn: Column = { type: 'blob' };

/** TypeORM has no type for bytes that both databases take. */
export function forPostgres({ options }: EntitySchema): EntitySchema {
  const columns = Object.entries(options.columns as Record<string, Column>).map(
    ([property, column]): [string, Column] => [
      property,
      column.type === 'blob' ? { ...column, type: 'bytea' } : column,
    ],
  );
  return new EntitySchema({ ...options, columns: Object.fromEntries(columns) });
}
