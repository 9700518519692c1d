import { setImmediate as nextTurn } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import {
  SubmissionChecker,
  type Submission,
} from '../../core/artifacts/writing/submission-checker.js';
import { scopeOf } from '../../core/binding/binding-scope.js';
import { Bindings } from '../../core/binding/bindings.js';
import { ChangeSet } from '../../core/binding/change-sets/change-set.js';
import { Dependencies } from '../../core/binding/dependencies.js';
import { Database } from '../../core/storage/database.js';
import { sha256 } from '../../fhir/digest.js';
import { Refusal } from '../../fhir/errors.js';
import type { ImportReport } from '../../fhir/files/import-report.js';
import { asString } from '../../fhir/json.js';
import type { FhirRelease } from '../../fhir/release.js';
import { GuideKinds, type Build } from './guide-kinds.js';
import { noteOn } from './guide.js';
import type { BuiltItem, PlannedItem } from './planning/plan.js';
import { DOES_NOT_COMPILE } from './push-report.js';
import { PushWriter } from './push-writer.js';
import type { Push } from './push.js';

/** Checks and compiles what a push is to store, while other writers go on. */
@Injectable()
export class DraftBuilder {
  constructor(
    private readonly database: Database,
    private readonly kinds: GuideKinds,
    private readonly submissions: SubmissionChecker,
    private readonly dependencies: Dependencies,
    private readonly writer: PushWriter,
  ) {}

  async build(push: Push, plan: readonly PlannedItem[]): Promise<BuiltItem[]> {
    const { guide, holdings, report } = push;
    const checked: BuiltItem[] = [];
    for (const planned of plan) {
      push.onProgress({ step: 'Checking', done: checked.length, total: plan.length });
      checked.push({ ...planned, submission: await this.checked(planned, guide.fhir, report) });
      await nextTurn();
    }
    if (report.refused.length > 0) return checked;

    const builds = await this.buildsFor(push, checked);
    const outdated = new Set(
      plan.flatMap(({ item, isOutdated }) => (isOutdated ? asString(item.resource.name) : [])),
    );
    let done = 0;
    for (const [built, build] of builds) {
      push.signal?.throwIfAborted();
      push.onProgress({ step: 'Compiling', done: done++, total: builds.size });
      const { item, held, submission } = built;
      built.buildDigest = sha256(`${submission?.digest ?? ''} ${build.digest}`);
      const entry = held && holdings.open?.entryOf(held);
      if (entry?.source?.buildDigest === built.buildDigest && entry.digest === held?.digest) {
        built.submission = undefined;
        continue;
      }
      const isOutdated =
        built.isOutdated === true || build.includes.some((name) => outdated.has(name));
      const { resource, fault } = await build.run((submission as Submission).resource, isOutdated);
      if (resource !== submission?.resource)
        built.submission = await this.submissions.unchecked(resource, guide.fhir);
      if (fault === undefined) continue;
      report.warnings.push({
        file: item.textFile ?? item.file,
        reason: `${DOES_NOT_COMPILE} ${fault}`,
      });
      // It is said again at each push, and a limit may not be hit next time.
      built.buildDigest = undefined;
    }
    return checked;
  }

  private async checked(
    { item, content }: PlannedItem,
    fhir: FhirRelease,
    report: ImportReport,
  ): Promise<Submission | undefined> {
    try {
      return content && (await this.submissions.leniently(content, fhir));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      report.refused.push(noteOn(item, error.message));
      return undefined;
    }
  }

  /** The binder says what an include means only among what is stored. So the drafts are stored, and taken back. */
  private async buildsFor(push: Push, items: readonly BuiltItem[]): Promise<Map<BuiltItem, Build>> {
    const { caller, guide } = push;
    const kindOf = ({ item }: BuiltItem) => this.kinds.of(item.resource.resourceType);
    // What is vendored keeps its content, unless a file has given it another text.
    const wanted = items.filter(
      (it) => it.submission && kindOf(it) && (it.item.ownership === 'own' || it.isOutdated),
    );
    const builds = new Map<BuiltItem, Build>();
    if (wanted.length === 0) return builds;

    const standIns: BuiltItem[] = [];
    for (const built of items) {
      const { item, submission } = built;
      const light =
        submission &&
        (kindOf(built)?.withoutBuild(submission.resource) ??
          (item === guide.definition ? submission.resource : undefined));
      standIns.push({
        ...built,
        submission: light && (await this.submissions.unchecked(light, guide.fhir)),
      });
    }
    await this.database.rehearse(async () => {
      const { entries } = await this.writer.storeItems(push, standIns);
      const changeSet = new ChangeSet(this.writer.rowFor(push), entries);
      const stored = (built: BuiltItem) =>
        changeSet.withId(built.item.reference)?.resource as StoredResource;
      const scope = { ...scopeOf(), changeSet, moving: changeSet.moving };
      const closures = await this.dependencies.jointClosures(caller, [
        wanted.map((built) => ({ source: stored(built), scope })),
      ]);
      const bindings = new Bindings(closures.flatMap(({ dependencies }) => dependencies));
      for (const built of wanted) {
        const build = await kindOf(built)?.prepareBuild(
          (built.submission as Submission).resource,
          stored(built),
          bindings,
        );
        if (build !== undefined) builds.set(built, build);
      }
    });
    return builds;
  }
}
