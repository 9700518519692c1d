import { Injectable } from '@nestjs/common';
import type { PushReport } from '../../contract/change-sets.js';
import { demand, type Caller } from '../../core/access/permissions.js';
import { ImportedPackageRepository } from '../../core/binding/imported-packages/imported-package.repository.js';
import { Database } from '../../core/storage/database.js';
import { BadParameter, Refusal } from '../../fhir/errors.js';
import type { FileNote } from '../../fhir/files/note-groups.js';
import { quoted } from '../../fhir/finding.js';
import { Settings } from '../../settings.js';
import { isUrlPrefix } from '../../versioning/canonical.js';
import { describeLacking } from '../change-sets/index.js';
import type { IncomingFiles } from '../packaging/index.js';
import { placesOf, demandValidDetails, demandVersion } from '../review/index.js';
import { DraftBuilder } from './draft-builder.js';
import { FileFault } from './folder/file-fault.js';
import { GuideReader } from './folder/guide-reader.js';
import { LocalGuide } from './folder/local-guide.js';
import { homeOf, placeOf, noteOn } from './guide.js';
import { HoldingsLoader } from './planning/holdings.js';
import { isPlannedMember, type PlannedItem } from './planning/plan.js';
import { PushPlanner } from './planning/push-planner.js';
import { givenVersionOf, type Push, type PushOptions, type PushWatcher } from './push.js';
import { emptyPushReport } from './push-report.js';
import { PushWriter } from './push-writer.js';

const ATTEMPTS = 3;

function demandValidOptions({ base, version, ...details }: PushOptions, settings: Settings): void {
  demandVersion(version);
  demandValidDetails(details, settings);
  if (base !== undefined && (!isUrlPrefix(base) || /[|#?]/.test(base)))
    throw new BadParameter(
      `The base ${quoted(base)} is no url. Give one such as http://example.org/my-guide.`,
    );
}

/** What the push would write under the url of a team that its caller is not in. */
const foreignFilesIn = (
  { caller, holdings: { teams } }: Push,
  plan: readonly PlannedItem[],
): FileNote[] =>
  plan
    .filter((it) => isPlannedMember(it) && !teams.may(caller, 'edit', [placeOf(it.item)]))
    .map(({ item }) =>
      noteOn(
        item,
        `Its url belongs to the team ${quoted(teams.ownerOf(placeOf(item))?.name ?? '')}, and only its members may store this there. Ask them to release it, or take the file out.`,
      ),
    );

/** Takes a guide's repository into a change set: all of it, or nothing. */
@Injectable()
export class Pusher {
  constructor(
    private readonly database: Database,
    private readonly reader: GuideReader,
    private readonly holdings: HoldingsLoader,
    private readonly planner: PushPlanner,
    private readonly builder: DraftBuilder,
    private readonly writer: PushWriter,
    private readonly packages: ImportedPackageRepository,
    private readonly settings: Settings,
  ) {}

  /** Each file is named by its path in the guide's folder. */
  async push(
    caller: Caller,
    files: IncomingFiles,
    options: PushOptions,
    { onProgress = () => undefined, onRead, signal }: PushWatcher = {},
  ): Promise<PushReport> {
    demand(caller, 'import');
    demandValidOptions(options, this.settings);
    const read = emptyPushReport();
    const guide = await this.reader.read(files, options, read);
    if (guide === undefined) return read;
    await onRead?.(guide);
    for (const reason of describeLacking((await this.packages.all()).lacking(guide.dependencies)))
      read.warnings.push({ file: guide.definition?.file ?? '.', reason });

    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const holdings = await this.holdings.load(caller, guide, options.change);
      const touched = [homeOf(guide), ...(holdings.open ? placesOf(holdings.open) : [])];
      holdings.teams.demand(caller, 'edit', touched);
      const push = {
        caller,
        options,
        guide,
        holdings,
        report: structuredClone(read),
        onProgress,
        signal,
      };
      try {
        if (await this.attempt(push))
          return push.report.refused.length === 0
            ? push.report
            : { ...read, refused: push.report.refused };
      } catch (error) {
        if (!(error instanceof FileFault)) throw error;
        if (await this.isCurrent(push))
          return { ...read, refused: [{ file: error.file, reason: error.reason }] };
      }
    }
    throw new Refusal('conflict', {
      code: 'conflict',
      message:
        'Others kept changing this guide while it was pushed, so nothing was stored. Push again.',
    });
  }

  /** From the server's own disk. */
  async pushFolder(
    caller: Caller,
    local: LocalGuide,
    options: PushOptions,
    watcher?: PushWatcher,
  ): Promise<PushReport> {
    return local.withNotes(
      local.notes.refused.length > 0
        ? emptyPushReport()
        : await this.push(caller, local.opened(), options, watcher),
    );
  }

  /** Compiling takes too long to hold other writers up. False if one of them has changed what the plan went by. */
  private async attempt(push: Push): Promise<boolean> {
    const { guide, holdings, options, report } = push;
    push.onProgress({ step: 'Comparing with the last release' });
    const plan = await this.planner.plan(guide, holdings, givenVersionOf(push), report);
    report.refused.push(...foreignFilesIn(push, plan));
    const built = report.refused.length === 0 ? await this.builder.build(push, plan) : [];
    if (report.refused.length > 0) return true;

    push.onProgress({ step: 'Storing' });
    const planned = structuredClone(report);
    const store = async () => {
      // The write may start again, and must not then report anything twice.
      Object.assign(report, structuredClone(planned));
      if (!(await this.isCurrent(push))) return false;
      await this.writer.store(push, built);
      push.signal?.throwIfAborted();
      return true;
    };
    return options.dryRun ? this.database.rehearse(store) : this.database.write(store);
  }

  private async isCurrent({ caller, guide, options, holdings }: Push): Promise<boolean> {
    return (
      (await this.holdings.load(caller, guide, options.change)).fingerprint === holdings.fingerprint
    );
  }
}
