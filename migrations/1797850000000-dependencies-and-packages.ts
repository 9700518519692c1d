import type { MigrationInterface, QueryRunner } from 'typeorm';

const COLUMN_TYPES = {
  sqlite: { serial: 'INTEGER PRIMARY KEY AUTOINCREMENT', text: 'TEXT', bytes: 'BLOB' },
  postgres: { serial: 'SERIAL PRIMARY KEY', text: 'TEXT COLLATE "C"', bytes: 'BYTEA' },
};

const tables = ({ serial, text, bytes }: typeof COLUMN_TYPES.sqlite): string[] => [
  `CREATE TABLE graph_node (
    resource_key INTEGER NOT NULL REFERENCES resource (key),
    revision INTEGER NOT NULL,
    node ${text} NOT NULL,
    PRIMARY KEY (resource_key, revision)
  )`,

  `CREATE TABLE graph_name (
    resource_key INTEGER NOT NULL REFERENCES resource (key),
    role ${text} NOT NULL,
    name ${text} NOT NULL
  )`,
  'CREATE INDEX graph_name_by_resource ON graph_name (resource_key)',
  'CREATE INDEX graph_name_by_name ON graph_name (role, name, resource_key)',

  `CREATE TABLE package (
    key ${serial},
    name ${text} NOT NULL,
    version ${text} NOT NULL,
    manifest ${text} NOT NULL,
    content_digest ${text} NOT NULL,
    shasum ${text} NOT NULL,
    integrity ${text} NOT NULL,
    size INTEGER NOT NULL,
    all_released BOOLEAN NOT NULL,
    published_at ${text} NOT NULL
  )`,
  'CREATE UNIQUE INDEX package_by_name ON package (name, version)',

  `CREATE TABLE package_chunk (
    package_key INTEGER NOT NULL REFERENCES package (key),
    position INTEGER NOT NULL,
    bytes ${bytes} NOT NULL,
    PRIMARY KEY (package_key, position)
  )`,

  `CREATE TABLE package_member (
    package_key INTEGER NOT NULL REFERENCES package (key),
    resource_key INTEGER NOT NULL REFERENCES resource (key),
    PRIMARY KEY (package_key, resource_key)
  )`,
  'CREATE INDEX package_member_by_resource ON package_member (resource_key)',

  `CREATE TABLE package_claim (
    resource_key INTEGER PRIMARY KEY REFERENCES resource (key),
    name ${text} NOT NULL,
    version ${text} NOT NULL
  )`,
  'CREATE INDEX package_claim_by_name ON package_claim (name)',
];

export class DependenciesAndPackages1797850000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    const dialect = runner.connection.options.type === 'postgres' ? 'postgres' : 'sqlite';
    for (const statement of tables(COLUMN_TYPES[dialect])) await runner.query(statement);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Migrations only go forward. Restore a backup instead.'));
  }
}
