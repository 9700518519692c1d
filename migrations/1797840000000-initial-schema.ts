import type { MigrationInterface, QueryRunner } from 'typeorm';

const COLUMN_TYPES = {
  sqlite: { serial: 'INTEGER PRIMARY KEY AUTOINCREMENT', text: 'TEXT', bytes: 'BLOB' },
  // The C collation compares bytes, as SQLite does, whatever the database's locale.
  postgres: { serial: 'SERIAL PRIMARY KEY', text: 'TEXT COLLATE "C"', bytes: 'BYTEA' },
};

const tables = ({ serial, text, bytes }: typeof COLUMN_TYPES.sqlite): string[] => [
  `CREATE TABLE resource (
    key ${serial},
    fhir ${text} NOT NULL,
    type ${text} NOT NULL,
    id ${text} NOT NULL,
    url ${text},
    version ${text} NOT NULL,
    status ${text},
    name ${text},
    title ${text},
    publisher ${text},
    date ${text},
    algorithm ${text},
    rank INTEGER NOT NULL DEFAULT 0,
    revision INTEGER NOT NULL,
    digest ${text} NOT NULL,
    size INTEGER NOT NULL,
    last_updated ${text} NOT NULL,
    last_editor ${text} NOT NULL,
    deleted BOOLEAN NOT NULL,
    origin ${text}
  )`,
  'CREATE UNIQUE INDEX resource_by_id ON resource (fhir, type, id)',
  'CREATE UNIQUE INDEX resource_by_canonical ON resource (fhir, url, version)',
  'CREATE INDEX resource_by_type ON resource (fhir, type, key)',
  'CREATE INDEX resource_by_origin ON resource (origin) WHERE origin IS NOT NULL',

  `CREATE TABLE revision (
    key ${serial},
    resource_key INTEGER NOT NULL REFERENCES resource (key),
    revision INTEGER NOT NULL,
    change ${text} NOT NULL,
    status ${text},
    digest ${text} NOT NULL,
    size INTEGER NOT NULL,
    last_updated ${text} NOT NULL,
    body ${bytes}
  )`,
  'CREATE UNIQUE INDEX revision_by_resource ON revision (resource_key, revision)',

  `CREATE TABLE version_line (
    fhir ${text} NOT NULL,
    url ${text} NOT NULL,
    verdict ${text} NOT NULL,
    PRIMARY KEY (fhir, url)
  )`,

  `CREATE TABLE model_info (
    resource_key INTEGER NOT NULL REFERENCES resource (key),
    position INTEGER NOT NULL,
    name ${text} NOT NULL,
    version ${text} NOT NULL,
    syntax ${text} NOT NULL,
    type_count INTEGER NOT NULL,
    PRIMARY KEY (resource_key, position)
  )`,
  'CREATE INDEX model_info_by_name ON model_info (name, version)',

  `CREATE TABLE search_value (
    resource_key INTEGER NOT NULL,
    param ${text} NOT NULL,
    item INTEGER NOT NULL,
    head ${text},
    whole ${text},
    exact ${text},
    system ${text},
    low DOUBLE PRECISION,
    high DOUBLE PRECISION
  )`,
  'CREATE INDEX search_value_by_resource ON search_value (resource_key, param)',
  'CREATE INDEX search_value_by_text ON search_value (param, head, resource_key) WHERE head IS NOT NULL',
  'CREATE INDEX search_value_by_range ON search_value (param, low) WHERE low IS NOT NULL',

  `CREATE TABLE comment (
    key ${serial},
    id ${text} NOT NULL UNIQUE,
    resource_key INTEGER NOT NULL REFERENCES resource (key),
    type ${text} NOT NULL,
    text ${text} NOT NULL,
    targets ${text} NOT NULL,
    anchors ${text} NOT NULL,
    refs ${text} NOT NULL,
    reply_to ${text},
    user_name ${text} NOT NULL,
    authored_on ${text} NOT NULL,
    resolved_by ${text},
    embedded BOOLEAN NOT NULL
  )`,
  'CREATE INDEX comment_by_resource ON comment (resource_key)',

  `CREATE TABLE review_step (
    key ${serial},
    resource_key INTEGER NOT NULL REFERENCES resource (key),
    kind ${text} NOT NULL,
    user_name ${text} NOT NULL,
    taken_at ${text} NOT NULL,
    digest ${text} NOT NULL,
    text ${text},
    basis ${text} NOT NULL,
    assignees ${text} NOT NULL,
    released BOOLEAN NOT NULL
  )`,
  'CREATE INDEX review_step_by_resource ON review_step (resource_key)',

  `CREATE TABLE token (
    id ${text} PRIMARY KEY,
    hash ${text} NOT NULL UNIQUE,
    user_name ${text} NOT NULL,
    role ${text} NOT NULL,
    created_at ${text} NOT NULL,
    expires_at ${text}
  )`,

  `CREATE TABLE audit (
    key INTEGER PRIMARY KEY,
    recorded_at ${text} NOT NULL,
    user_name ${text} NOT NULL,
    action ${text} NOT NULL,
    fhir ${text},
    type ${text},
    id ${text},
    url ${text},
    version ${text},
    revision INTEGER,
    digest ${text},
    detail ${text},
    hash ${text} NOT NULL
  )`,
  'CREATE INDEX audit_by_id ON audit (id)',

  `CREATE TABLE webhook (
    id ${text} PRIMARY KEY,
    url ${text} NOT NULL,
    events ${text} NOT NULL,
    secret ${text} NOT NULL,
    created_at ${text} NOT NULL
  )`,

  `CREATE TABLE webhook_delivery (
    id ${text} PRIMARY KEY,
    webhook_id ${text} NOT NULL REFERENCES webhook (id),
    sequence INTEGER NOT NULL,
    event ${text} NOT NULL,
    payload ${text} NOT NULL,
    attempts INTEGER NOT NULL,
    due_at ${text},
    delivered_at ${text},
    last_error ${text}
  )`,
  'CREATE INDEX webhook_delivery_by_webhook ON webhook_delivery (webhook_id, sequence)',
  'CREATE INDEX webhook_delivery_by_due ON webhook_delivery (due_at) WHERE due_at IS NOT NULL',

  `CREATE TABLE marker (name ${text} PRIMARY KEY, value ${text} NOT NULL)`,
];

// The server splits text into words itself, so that both databases find the same.
const FULL_TEXT = {
  sqlite: [
    `CREATE VIRTUAL TABLE search_text USING fts5(
      prose, other, tokenize = 'ascii', content = '', contentless_delete = 1, detail = 'column'
    )`,
  ],
  postgres: [
    'CREATE TABLE search_text (resource_key INTEGER NOT NULL, is_prose BOOLEAN NOT NULL, words TSVECTOR NOT NULL)',
    'CREATE INDEX search_text_by_resource ON search_text (resource_key)',
    'CREATE INDEX search_text_by_word ON search_text USING GIN (words)',
  ],
};

const APPEND_ONLY = {
  sqlite: ['UPDATE', 'DELETE'].map(
    (event) => `CREATE TRIGGER audit_refuses_${event.toLowerCase()} BEFORE ${event} ON audit
      BEGIN SELECT RAISE(ABORT, 'The audit log is append-only'); END`,
  ),
  postgres: [
    `CREATE FUNCTION refuse_audit_change() RETURNS trigger LANGUAGE plpgsql
      AS $$ BEGIN RAISE EXCEPTION 'The audit log is append-only'; END $$`,
    `CREATE TRIGGER audit_refuses_change BEFORE UPDATE OR DELETE OR TRUNCATE ON audit
      FOR EACH STATEMENT EXECUTE FUNCTION refuse_audit_change()`,
  ],
};

export class InitialSchema1797840000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    const dialect = runner.connection.options.type === 'postgres' ? 'postgres' : 'sqlite';
    for (const statement of [
      ...tables(COLUMN_TYPES[dialect]),
      ...FULL_TEXT[dialect],
      ...APPEND_ONLY[dialect],
    ]) {
      await runner.query(statement);
    }
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Migrations only go forward. Restore a backup instead.'));
  }
}
