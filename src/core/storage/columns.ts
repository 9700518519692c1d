import type { EntitySchemaColumnOptions as Column } from 'typeorm';

// An entity's columns. `name` is the column's own, where it differs from the property's.
export const keyColumn: Column = { type: 'integer', primary: true, generated: 'increment' };
export const resourceKeyColumn: Column = { type: 'integer', name: 'resource_key' };
export const textColumn = (name?: string): Column => ({ type: 'text', name });
export const optionalTextColumn = (name?: string): Column => ({
  type: 'text',
  name,
  nullable: true,
});
