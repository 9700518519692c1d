import type { MigrationInterface, QueryRunner } from 'typeorm';

const COLUMN_TYPES = {
  sqlite: { serial: 'INTEGER PRIMARY KEY AUTOINCREMENT', text: 'TEXT', bytes: 'BLOB' },
  postgres: { serial: 'SERIAL PRIMARY KEY', text: 'TEXT COLLATE "C"', bytes: 'BYTEA' },
};

const tables = ({ serial, text, bytes }: typeof COLUMN_TYPES.sqlite): string[] => [
  `CREATE TABLE test_content (
    digest ${text} PRIMARY KEY,
    description ${text},
    body ${bytes} NOT NULL
  )`,
  `CREATE TABLE test_case (
    key ${serial},
    fhir ${text} NOT NULL,
    url ${text} NOT NULL,
    name ${text} NOT NULL,
    digest ${text} REFERENCES test_content (digest),
    authors ${text} NOT NULL,
    updated_at ${text} NOT NULL,
    guide ${text},
    file ${text},
    pushed_digest ${text},
    UNIQUE (fhir, url, name)
  )`,
  `CREATE TABLE test_logic (
    digest ${text} PRIMARY KEY,
    libraries ${text} NOT NULL
  )`,
  `CREATE TABLE test_result (
    logic_digest ${text} NOT NULL,
    case_digest ${text} NOT NULL REFERENCES test_content (digest),
    limits ${text} NOT NULL,
    verdict ${text} NOT NULL,
    covered ${text} NOT NULL,
    details ${text} NOT NULL,
    PRIMARY KEY (logic_digest, case_digest, limits)
  )`,
  `CREATE TABLE test_lock (
    resource_key INTEGER NOT NULL REFERENCES resource (key),
    name ${text} NOT NULL,
    guide ${text},
    logic_digest ${text} NOT NULL,
    case_digest ${text} NOT NULL,
    limits ${text} NOT NULL,
    PRIMARY KEY (resource_key, name),
    FOREIGN KEY (logic_digest, case_digest, limits)
      REFERENCES test_result (logic_digest, case_digest, limits)
  )`,
];

export class TestCases1797880000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    const dialect = runner.connection.options.type === 'postgres' ? 'postgres' : 'sqlite';
    for (const statement of tables(COLUMN_TYPES[dialect])) await runner.query(statement);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Migrations only go forward. Restore a backup instead.'));
  }
}
