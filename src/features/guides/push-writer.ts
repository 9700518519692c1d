import { Injectable } from '@nestjs/common';
import { actingUser } from '../../core/access/permissions.js';
import { ResourceRepository } from '../../core/artifacts/resource.repository.js';
import { isArtifact, type StoredResource } from '../../core/artifacts/stored-resource.js';
import { RevisionWriter } from '../../core/artifacts/writing/revision-writer.js';
import type {
  ChangeSetRow,
  EntrySource,
} from '../../core/binding/change-sets/change-set.entities.js';
import { isMember, type ChangeSetEntry } from '../../core/binding/change-sets/change-set.js';
import { canonicalOf } from '../../core/binding/dependency.js';
import { Refusal } from '../../fhir/errors.js';
import type { ImportReport } from '../../fhir/files/import-report.js';
import { asString, type JsonObject } from '../../fhir/json.js';
import { isReleased } from '../../versioning/status.js';
import { freeId } from '../packaging/index.js';
import { blankChangeSet, ChangeSets, entryFor, titleOf, withDetails } from '../review/index.js';
import { isTested, PushedCases } from '../test-cases/index.js';
import { FileFault } from './folder/file-fault.js';
import { noteOn } from './guide.js';
import { originOfExample } from './planning/holdings.js';
import type { BuiltItem } from './planning/plan.js';
import { givenVersionOf, type Push } from './push.js';

type Counts = Pick<ImportReport, 'created' | 'updated' | 'unchanged'>;

function sourceOf({ item, buildDigest }: BuiltItem): EntrySource {
  const { file, textFile, filled, notes, ownership, resource } = item;
  const isRetired = (ownership === 'vendored' && resource.status === 'retired') || undefined;
  return { file, textFile, filled, notes, buildDigest, isRetired };
}

/** Stores what a push has planned and built. Call it inside a transaction. */
@Injectable()
export class PushWriter {
  constructor(
    private readonly resources: ResourceRepository,
    private readonly revisionWriter: RevisionWriter,
    private readonly changeSets: ChangeSets,
    private readonly cases: PushedCases,
  ) {}

  async store(push: Push, items: readonly BuiltItem[]): Promise<void> {
    const { caller, options, guide, holdings, report } = push;
    const { open } = holdings;
    const stored = await this.storeItems(push, items);
    const entries = [...stored.entries, ...(await this.settleLeftovers(push, stored.entries))];
    Object.assign(report, stored.counts);
    const tested = stored.entries.map(({ resource }) => resource).filter(isTested);
    report.cases = await this.cases.store(
      caller,
      guide,
      tested.map(({ url }) => url),
      report.warnings,
    );
    for (const { item, held, submission } of items) {
      const entry = held && open?.entryOf(held);
      if (
        submission &&
        held &&
        isArtifact(held) &&
        held.digest !== submission.digest &&
        entry?.digest !== held.digest
      )
        report.warnings.push(
          noteOn(item, 'It replaces a draft that was written or edited on the server.'),
        );
    }

    const members = entries.filter(isMember);
    report.members = members.map(({ resource, change }) => ({
      canonical: canonicalOf(resource),
      type: resource.type,
      change,
    }));
    if (members.length === 0) {
      if (open === undefined) return;
      await this.changeSets.close(caller, String(open.row.key));
      report.warnings.push({
        file: '.',
        reason: `Nothing differs from the last release any more, so change set ${open.row.key} is closed.`,
      });
      return;
    }
    // A dry run is rolled back, but PostgreSQL would not take back the id of a new change set.
    if (open === undefined && options.dryRun) return;

    const { title, guide: key, base, version, dependencies } = this.rowFor(push);
    const details = { guide: key, base, version, dependencies };
    const changeSet = open
      ? await this.changeSets.save(caller, open, options, entries, details)
      : await this.changeSets.open(caller, guide.fhir, { ...options, title }, entries, details);
    report.changeSet = changeSet.row.key;
  }

  /** The change set as the push would leave it, as far as binding needs it. */
  rowFor(push: Push): ChangeSetRow {
    const { caller, options, guide, holdings } = push;
    const { title, name, version: own }: JsonObject = guide.definition?.resource ?? {};
    const version = givenVersionOf(push) ?? null;
    const words = [title ?? name ?? guide.base, version ?? own].flatMap((it) => asString(it) ?? []);
    const row =
      holdings.open?.row ??
      blankChangeSet(actingUser(caller, 'edit'), guide.fhir, titleOf(words.join(' ')));
    return {
      ...withDetails(row, options),
      guide: guide.key,
      base: guide.base,
      version,
      dependencies: guide.dependencies,
    };
  }

  /** An item that has no submission and is not held is left out. */
  async storeItems(
    push: Push,
    items: readonly BuiltItem[],
  ): Promise<{ entries: ChangeSetEntry[]; counts: Counts }> {
    const counts = { created: 0, updated: 0, unchanged: 0 };
    const entries: ChangeSetEntry[] = [];
    for (const built of items) {
      const { item, change, previous, held } = built;
      const resource = await this.storeItem(push, built).catch((error: unknown) => {
        throw error instanceof Refusal ? new FileFault(item.file, error.message) : error;
      });
      if (resource === undefined) continue;
      counts[resource === held ? 'unchanged' : held ? 'updated' : 'created']++;
      entries.push({
        ...entryFor(resource, change, previous),
        reference: item.reference,
        source: sourceOf(built),
      });
    }
    return { entries, counts };
  }

  private async storeItem(
    { caller, guide }: Push,
    { item, held, submission }: BuiltItem,
  ): Promise<StoredResource | undefined> {
    if (submission === undefined || held?.digest === submission.digest) return held;
    const placement = held
      ? { id: held.id, current: held }
      : await freeId(this.resources, { submission, id: asString(item.resource.id) });
    const origin =
      item.ownership === 'example' ? originOfExample(guide, item.reference) : undefined;
    return this.revisionWriter.save(
      submission,
      { ...placement, origin },
      {
        caller,
        action: held ? 'update' : 'create',
        detail: `pushed as ${item.file}`,
      },
    );
  }

  /** Deletes the drafts that an earlier push made and this one does not. Gives those that were added by hand, and stay. */
  private async settleLeftovers(
    { caller, holdings }: Push,
    entries: readonly ChangeSetEntry[],
  ): Promise<ChangeSetEntry[]> {
    const keys = new Set(entries.map(({ resource }) => resource.key));
    const urls = new Set(entries.map(({ resource }) => resource.url));
    const left = (holdings.open?.members ?? []).filter(
      ({ resource }) => !keys.has(resource.key) && !isReleased(resource),
    );
    for (const { resource, source } of left)
      if (source) await this.revisionWriter.delete(resource, caller);
    return left.filter(
      ({ resource, source }) => !source && (resource.url === null || !urls.has(resource.url)),
    );
  }
}
