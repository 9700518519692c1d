import type { MigrationInterface, QueryRunner } from 'typeorm';

const COLUMN_TYPES = {
  sqlite: { serial: 'INTEGER PRIMARY KEY AUTOINCREMENT', text: 'TEXT' },
  postgres: { serial: 'SERIAL PRIMARY KEY', text: 'TEXT COLLATE "C"' },
};

const REVIEW_TABLES = ['review_step', 'comment'];

const tables = ({ serial, text }: typeof COLUMN_TYPES.sqlite): string[] => [
  `CREATE TABLE change_set (
    key ${serial},
    fhir ${text} NOT NULL,
    title ${text} NOT NULL,
    description ${text},
    status ${text} NOT NULL,
    author ${text} NOT NULL,
    created_at ${text} NOT NULL,
    updated_at ${text} NOT NULL,
    ended_by ${text},
    revision INTEGER NOT NULL,
    externals ${text} NOT NULL,
    guide ${text},
    base ${text},
    version ${text},
    dependencies ${text} NOT NULL
  )`,
  'CREATE INDEX change_set_by_guide ON change_set (guide) WHERE guide IS NOT NULL',
  `CREATE TABLE change_set_entry (
    change_set_key INTEGER NOT NULL REFERENCES change_set (key),
    resource_key INTEGER NOT NULL REFERENCES resource (key),
    change ${text} NOT NULL,
    revision INTEGER NOT NULL,
    digest ${text} NOT NULL,
    previous_key INTEGER,
    previous_revision INTEGER,
    reference ${text},
    source ${text},
    PRIMARY KEY (change_set_key, resource_key)
  )`,
  'CREATE INDEX change_set_entry_by_resource ON change_set_entry (resource_key)',
  `CREATE TABLE waiver (
    id ${text} PRIMARY KEY,
    change_set_key INTEGER NOT NULL REFERENCES change_set (key),
    resource_key INTEGER REFERENCES resource (key),
    rule ${text} NOT NULL,
    reason ${text} NOT NULL,
    user_name ${text} NOT NULL,
    granted_at ${text} NOT NULL
  )`,
  'CREATE INDEX waiver_by_change_set ON waiver (change_set_key)',
  ...REVIEW_TABLES.flatMap((table) => [
    `ALTER TABLE ${table} ADD COLUMN change_set_key INTEGER REFERENCES change_set (key)`,
    `CREATE INDEX ${table}_by_change_set ON ${table} (change_set_key) WHERE change_set_key IS NOT NULL`,
  ]),
];

/** A step or a comment may now be about a change set, and so about no resource. */
const RESOURCE_MADE_OPTIONAL = {
  postgres: (table: string) => [`ALTER TABLE ${table} ALTER COLUMN resource_key DROP NOT NULL`],
  // SQLite cannot alter a column, so another takes its place.
  sqlite: (table: string) => [
    `DROP INDEX ${table}_by_resource`,
    `ALTER TABLE ${table} RENAME COLUMN resource_key TO required_key`,
    `ALTER TABLE ${table} ADD COLUMN resource_key INTEGER REFERENCES resource (key)`,
    `UPDATE ${table} SET resource_key = required_key`,
    `ALTER TABLE ${table} DROP COLUMN required_key`,
    `CREATE INDEX ${table}_by_resource ON ${table} (resource_key)`,
  ],
};

export class ChangeSets1797870000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    const dialect = runner.connection.options.type === 'postgres' ? 'postgres' : 'sqlite';
    for (const statement of [
      ...tables(COLUMN_TYPES[dialect]),
      ...REVIEW_TABLES.flatMap(RESOURCE_MADE_OPTIONAL[dialect]),
    ])
      await runner.query(statement);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Migrations only go forward. Restore a backup instead.'));
  }
}
