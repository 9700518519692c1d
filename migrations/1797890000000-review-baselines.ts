import type { MigrationInterface, QueryRunner } from 'typeorm';

export class ReviewBaselines1797890000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    const text = runner.connection.options.type === 'postgres' ? 'TEXT COLLATE "C"' : 'TEXT';
    await runner.query(`CREATE TABLE review_baseline (
      subject ${text} NOT NULL,
      person ${text} NOT NULL,
      action ${text} NOT NULL,
      taken_at ${text} NOT NULL,
      content ${text} NOT NULL,
      PRIMARY KEY (subject, person)
    )`);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Migrations only go forward. Restore a backup instead.'));
  }
}
