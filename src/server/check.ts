import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { NestFactory } from '@nestjs/core';
import type { PushReport } from '../contract/change-sets.js';
import type { WorkProgress } from '../contract/progress.js';
import type { TestReport } from '../contract/test-results.js';
import { systemUser } from '../core/access/permissions.js';
import { Database } from '../core/storage/database.js';
import { ChangeSetReports, type ChangeSetReport } from '../features/change-sets/index.js';
import { LocalGuide, Pusher, type PushOptions } from '../features/guides/index.js';
import { Importer } from '../features/packaging/index.js';
import { ReviewSubjects } from '../features/review/index.js';
import { TestReports } from '../features/test-reports/index.js';
import type { FileNote } from '../fhir/files/note-groups.js';
import { Settings } from '../settings.js';
import { tuneEngine } from './engine.js';
import { ENTITIES, ServicesModule } from './services.module.js';

export interface CheckRequest extends Pick<PushOptions, 'base' | 'version' | 'externals' | 'fhir'> {
  /** Files, folders and packages that the repository is to hold first, as released. */
  with: readonly string[];
  limits: Partial<Settings>;
}

export interface CheckResult {
  push: PushReport;
  /** Missing if no change set was made. */
  changeSet: ChangeSetReport | undefined;
  tests: TestReport | undefined;
}

const CHECKER = systemUser('check');

/** Also when the process is interrupted, nothing is left behind. */
async function inTemporaryFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'canonry-check-'));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
  function interrupted(signal: NodeJS.Signals): void {
    remove();
    process.kill(process.pid, signal);
  }
  for (const signal of signals) process.once(signal, interrupted);
  try {
    return await work(folder);
  } finally {
    for (const signal of signals) process.off(signal, interrupted);
    remove();
  }
}

/** Pushes a guide to an empty repository in this process, runs its test cases, and reads the gates of its change set. */
export const checkGuide = (
  local: LocalGuide,
  request: CheckRequest,
  onProgress: (progress: WorkProgress) => void,
): Promise<CheckResult> =>
  inTemporaryFolder(async (data) => {
    tuneEngine();
    const settings = Object.assign(new Settings(), {
      ...request.limits,
      data,
      adminToken: 'never used, since nothing listens',
    });
    const database = await Database.open(settings, () => undefined, { entities: ENTITIES });
    const services = await NestFactory.createApplicationContext(
      ServicesModule.with(settings, database),
      { logger: false, abortOnError: false },
    );
    try {
      const refused: FileNote[] = [];
      const push = await services.get(Pusher).pushFolder(CHECKER, local, request, {
        onProgress,
        async onRead({ fhir }) {
          onProgress({ step: 'Loading what --with names' });
          const imported = await services
            .get(Importer)
            .importPaths(CHECKER, request.with, { fhir, asReleased: true });
          refused.push(...imported.refused);
        },
      });
      const pushed = { ...push, refused: [...refused, ...push.refused] };
      if (push.changeSet === null) return { push: pushed, changeSet: undefined, tests: undefined };
      const id = String(push.changeSet);
      const tests = await services
        .get(TestReports)
        .report(CHECKER, await services.get(ReviewSubjects).changeSet(CHECKER, id), {
          onProgress: (progress) => onProgress({ step: 'Running test cases', ...progress }),
        });
      onProgress({ step: 'Checking the gates' });
      return {
        push: pushed,
        changeSet: await services.get(ChangeSetReports).report(CHECKER, id),
        tests,
      };
    } finally {
      await services.close();
      await database.close();
    }
  });
