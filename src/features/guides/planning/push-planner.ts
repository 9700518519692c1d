import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { ResourceBodies } from '../../../core/artifacts/resource-bodies.js';
import { VersionLines } from '../../../core/artifacts/version-lines.js';
import { GraphIndex } from '../../../core/binding/graph/graph-index.js';
import { LockRepository } from '../../../core/binding/locks/lock.repository.js';
import type { ImportReport } from '../../../fhir/files/import-report.js';
import type { FileNote } from '../../../fhir/files/note-groups.js';
import { quoted } from '../../../fhir/finding.js';
import { asString } from '../../../fhir/json.js';
import { comparisonFor, isAlgorithmCode } from '../../../versioning/algorithms.js';
import { withoutDraftSuffix } from '../../../versioning/status.js';
import { WrittenParts } from '../../change-sets/index.js';
import { GuidePackages, isPackageName, packageNameOf } from '../../packaging/index.js';
import { PushedCases } from '../../test-cases/index.js';
import { hasElement } from '../folder/fill-ins.js';
import { GuideKinds } from '../guide-kinds.js';
import { noteOn, urlOf, versionOf, type Guide, type ListedItem } from '../guide.js';
import { ChangeFinder } from './change-finder.js';
import { GuideLinks, versionNamedBy, type Link } from './guide-links.js';
import { Holdings } from './holdings.js';
import { isPlannedMember, type PlannedItem } from './plan.js';
import { VersionGiver } from './version-giver.js';
import { VersionMover } from './version-mover.js';
/** Decides what a push is to store. It stores nothing, and compiles nothing. */
@Injectable()
export class PushPlanner {
  constructor(
    private readonly index: GraphIndex,
    private readonly kinds: GuideKinds,
    private readonly bodies: ResourceBodies,
    private readonly locks: LockRepository,
    private readonly lines: VersionLines,
    private readonly writtenParts: WrittenParts,
    private readonly packages: GuidePackages,
    private readonly cases: PushedCases,
  ) {}

  /** What cannot be pushed is refused in the report. */
  async plan(
    guide: Guide,
    holdings: Holdings,
    version: string | undefined,
    report: ImportReport,
  ): Promise<PlannedItem[]> {
    const { bodies, locks, writtenParts, cases } = this;
    const links = new GuideLinks(guide, this.index);
    const mover = new VersionMover(guide, links, this.kinds);
    const plan = await new ChangeFinder(guide, holdings, links, mover, report, {
      bodies,
      locks,
      writtenParts,
      cases,
    }).find();

    const own = plan.filter(({ item }) => item.ownership === 'own');
    const giver = new VersionGiver(guide, holdings, version, report);
    const versions = new Map(own.map((planned) => [planned.item, giver.versionFor(planned)]));
    const members = own.filter(isPlannedMember);
    giver.place(members, versions);

    for (const planned of members) {
      const { item } = planned;
      const given = hasElement(item.resource, 'version', guide.fhir)
        ? (versions.get(item) ?? '')
        : '';
      const following = links.of(item).filter(({ isPinnedElsewhere }) => !isPinnedElsewhere);
      const moved = mover.moved(
        item.resource,
        given,
        following,
        (target) => versions.get(target) ?? '',
      );
      planned.content = { ...moved, status: 'draft' };
      planned.isOutdated =
        item.isOutdated || !isDeepStrictEqual(moved.content, item.resource.content);
      if (versionOf(item) === '' && given !== '' && !item.filled.includes('version'))
        item.filled.push('version');
      report.warnings.push(...notesOn(item, links.of(item)));
    }
    for (const planned of plan) {
      const { item, change } = planned;
      if (change === 'vendored')
        [planned.content, planned.isOutdated] = [
          { ...item.resource, status: 'draft' },
          item.isOutdated,
        ];
      if (item.ownership === 'example') planned.content = item.resource;
    }
    await this.checkVersions(guide, members, report);
    return plan;
  }

  private async checkVersions(
    { fhir, definition }: Guide,
    members: readonly PlannedItem[],
    report: ImportReport,
  ): Promise<void> {
    const lines = await this.lines.getAll(
      fhir,
      members.map(({ item }) => urlOf(item)),
    );
    for (const [index, { item, content, previous }] of members.entries()) {
      const version = withoutDraftSuffix(asString(content?.version) ?? '');
      const algorithm = lines[index]?.algorithm.name ?? '';
      if (
        previous &&
        isAlgorithmCode(algorithm) &&
        comparisonFor(algorithm, 'inferred')(version, previous.version) < 0
      )
        report.warnings.push(
          noteOn(
            item,
            `The version ${quoted(version)} is below that of its last release, so its bare url would go on meaning the old one.`,
          ),
        );

      if (item !== definition || report.refused.some(({ file }) => file === item.file)) continue;
      const name = packageNameOf(item.resource);
      if (!isPackageName(name))
        report.refused.push(
          noteOn(
            item,
            `Its packageId, ${quoted(name)}, is no name for a package. Use one such as example.my-guide.`,
          ),
        );
      else if (await this.packages.isPublished(name, version))
        report.refused.push(
          noteOn(
            item,
            `The package ${name} is published as ${version} already. Give a new version with --version.`,
          ),
        );
    }
  }
}

function notesOn(item: ListedItem, links: readonly Link[]): FileNote[] {
  const filled = item.filled.toSorted();
  const astray = links.filter(
    (link) =>
      link.target.ownership === 'own' && (link.isPinnedElsewhere || link.edge.form === 'include'),
  );
  return [
    ...(filled.length > 0 ? [noteOn(item, `Filled in: ${filled.join(', ')}.`)] : []),
    ...(item.notes ?? []).map((note) => noteOn(item, note)),
    ...astray.flatMap((link) => {
      const [named, own] = [versionNamedBy(link), versionOf(link.target)];
      if (
        named === undefined ||
        own === '' ||
        withoutDraftSuffix(named) === withoutDraftSuffix(own)
      )
        return [];
      const meaning = link.isPinnedElsewhere
        ? 'It goes on meaning the version that it names.'
        : "It is taken to mean the guide's own.";
      const file = link.edge.cql ? (item.textFile ?? item.file) : item.file;
      return {
        file,
        reason: `It names ${link.edge.target}, but ${link.target.textFile ?? link.target.file} has the version ${quoted(own)}. ${meaning}`,
      };
    }),
  ];
}
