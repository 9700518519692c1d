import type { MigrationInterface, QueryRunner } from 'typeorm';

const COLUMN_TYPES = {
  sqlite: { serial: 'INTEGER PRIMARY KEY AUTOINCREMENT', text: 'TEXT' },
  postgres: { serial: 'SERIAL PRIMARY KEY', text: 'TEXT COLLATE "C"' },
};

// The locks of earlier releases, and the authors of drafts, are filled in by the next start.
const tables = ({ serial, text }: typeof COLUMN_TYPES.sqlite): string[] => [
  `CREATE TABLE release_lock (
    resource_key INTEGER PRIMARY KEY REFERENCES resource (key),
    digest ${text} NOT NULL,
    draft_digest ${text},
    reconstructed BOOLEAN NOT NULL,
    locked_at ${text} NOT NULL,
    content ${text} NOT NULL
  )`,

  `ALTER TABLE graph_name ADD COLUMN detail ${text}`,

  `CREATE TABLE imported_package (
    key ${serial},
    name ${text} NOT NULL,
    version ${text} NOT NULL,
    content_digest ${text} NOT NULL,
    manifest ${text} NOT NULL,
    by_admin BOOLEAN NOT NULL
  )`,
  'CREATE INDEX imported_package_by_name ON imported_package (name, version)',

  `CREATE TABLE imported_member (
    package_key INTEGER NOT NULL REFERENCES imported_package (key),
    resource_key INTEGER NOT NULL REFERENCES resource (key),
    reference ${text} NOT NULL
  )`,
  'CREATE INDEX imported_member_by_resource ON imported_member (resource_key)',
  'CREATE INDEX imported_member_by_reference ON imported_member (package_key, reference)',

  `CREATE TABLE authorship (
    resource_key INTEGER NOT NULL REFERENCES resource (key),
    revision INTEGER NOT NULL,
    authored_digest ${text} NOT NULL,
    user_name ${text} NOT NULL,
    PRIMARY KEY (resource_key, revision)
  )`,
  'CREATE INDEX authorship_by_digest ON authorship (authored_digest)',

  `ALTER TABLE review_step ADD COLUMN coverage ${text}`,
  `ALTER TABLE comment ADD COLUMN withdrawn_by ${text}`,
  ...['review_step', 'comment'].flatMap((table) =>
    ['subject', 'deleted_as'].flatMap((column) => [
      `ALTER TABLE ${table} ADD COLUMN ${column} ${text}`,
      `CREATE INDEX ${table}_by_${column} ON ${table} (${column}) WHERE ${column} IS NOT NULL`,
    ]),
  ),
];

/** A member whose id was taken was stored with its version or digest appended, so that is cut off too. */
const MEMBERS = `SELECT i.key AS package_key, r.key AS resource_key, r.type, r.id, suffix FROM
  (SELECT key, type, id, '' AS suffix FROM resource
   UNION ALL SELECT key, type, id, '-' || version FROM resource WHERE version <> ''
   UNION ALL SELECT key, type, id, '-' || substr(digest, 1, 12) FROM resource) r
  JOIN package_member m ON m.resource_key = r.key
  JOIN package p ON p.key = m.package_key
  JOIN imported_package i ON i.name = p.name AND i.version = p.version
  WHERE length(r.id) > length(suffix) AND substr(r.id, length(r.id) - length(suffix) + 1) = suffix`;

const MOVES = [
  `INSERT INTO imported_package (name, version, content_digest, manifest, by_admin)
   SELECT name, version, content_digest, manifest, TRUE FROM package
   WHERE key IN (SELECT package_key FROM package_member) ORDER BY key`,
  `INSERT INTO imported_member (package_key, resource_key, reference)
   SELECT package_key, resource_key, type || '/' || substr(id, 1, length(id) - length(suffix))
   FROM (${MEMBERS}) members`,
  'DROP TABLE package_member',

  ...['review_step', 'comment'].map(
    (table) => `UPDATE ${table} SET subject = (
      SELECT r.fhir || ' ' || r.url || '|' || r.version FROM resource r
      WHERE r.key = ${table}.resource_key AND r.status IN ('draft', 'unknown'))`,
  ),
];

export class Locks1797860000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    const dialect = runner.connection.options.type === 'postgres' ? 'postgres' : 'sqlite';
    for (const statement of [...tables(COLUMN_TYPES[dialect]), ...MOVES])
      await runner.query(statement);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Migrations only go forward. Restore a backup instead.'));
  }
}
