import type { MigrationInterface, QueryRunner } from 'typeorm';

const statements = (text: string): string[] => [
  `CREATE TABLE team (
    name ${text} PRIMARY KEY,
    prefixes ${text} NOT NULL,
    members ${text} NOT NULL,
    maintainers ${text} NOT NULL,
    group_names ${text} NOT NULL,
    vendor_prefixes ${text} NOT NULL,
    approvals INTEGER,
    created_at ${text} NOT NULL
  )`,
  `ALTER TABLE review_step ADD COLUMN credentials ${text}`,
  `CREATE TABLE signing_key (
    id ${text} PRIMARY KEY,
    public_key ${text} NOT NULL,
    state ${text} NOT NULL,
    created_at ${text} NOT NULL
  )`,
  `CREATE TABLE release_signature (
    resource_key INTEGER NOT NULL REFERENCES resource (key),
    id ${text} NOT NULL,
    digest ${text} NOT NULL,
    signed_here BOOLEAN NOT NULL,
    jws ${text} NOT NULL,
    disclosure ${text},
    PRIMARY KEY (resource_key, id)
  )`,
];

export class TeamsAndSignatures1797900000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    const text = runner.connection.options.type === 'postgres' ? 'TEXT COLLATE "C"' : 'TEXT';
    for (const statement of statements(text)) await runner.query(statement);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Migrations only go forward. Restore a backup instead.'));
  }
}
