import { VersionTaken } from '../../../core/artifacts/errors.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import type { ImportReport } from '../../../fhir/files/import-report.js';
import { groupedBy } from '../../../fhir/grouping.js';
import { formatCanonical } from '../../../versioning/canonical.js';
import { isReleased } from '../../../versioning/status.js';
import { InAnotherChangeSet } from '../../review/index.js';
import { noteOn, urlOf, versionOf, type Guide, type ListedItem } from '../guide.js';
import { Holdings } from './holdings.js';
import type { PlannedItem } from './plan.js';

/** Gives each of a guide's own members its version, and the draft that it is to be stored in. */
export class VersionGiver {
  private readonly claimed = new Set<number>();

  constructor(
    private readonly guide: Guide,
    private readonly holdings: Holdings,
    /** That of `--version`. */
    private readonly given: string | undefined,
    private readonly report: ImportReport,
  ) {}

  /** What lacks a version that is free is refused in the report. */
  versionFor({ item, change, previous }: PlannedItem): string {
    if (change === 'unchanged') return previous?.version ?? '';
    const { definition } = this.guide;
    const ofGuide = this.given ?? (definition ? versionOf(definition) : '');
    const own = item === definition ? ofGuide : versionOf(item) || ofGuide;
    if (!this.holdings.isTaken(urlOf(item), own)) return own;
    if (this.given !== undefined && !this.holdings.isTaken(urlOf(item), this.given))
      return this.given;

    const isTested = this.guide.cases.some(({ url }) => url === urlOf(item));
    const why =
      change === 'follows'
        ? 'It needs something that has changed'
        : `It${isTested ? ' or one of its test cases' : ''} has changed`;
    const taken = formatCanonical(urlOf(item), this.given ?? own);
    const advice =
      this.given === undefined ? 'Give a new version with --version.' : 'Give another --version.';
    this.report.refused.push(noteOn(item, `${why}, and ${taken} is taken. ${advice}`));
    return own;
  }

  /** For each member, the draft that has its url and version, else the one that the change set has for its url. */
  place(members: readonly PlannedItem[], versions: ReadonlyMap<ListedItem, string>): void {
    for (const planned of members)
      planned.held = this.draftAt(planned.item, versions.get(planned.item) ?? '');
    const spare = groupedBy(
      (this.holdings.open?.members ?? [])
        .map(({ resource }) => resource)
        .filter((it) => !isReleased(it) && !this.claimed.has(it.key)),
      ({ type, url }) => `${type} ${url ?? ''}`,
    );
    for (const planned of members)
      planned.held ??= spare
        .get(`${planned.item.resource.resourceType} ${urlOf(planned.item)}`)
        ?.pop();
  }

  private draftAt(item: ListedItem, version: string): StoredResource | undefined {
    const draft = this.holdings.at(urlOf(item), version);
    if (draft === undefined || isReleased(draft)) return undefined;
    const holder = this.holdings.otherHolderOf(draft);
    if (holder !== undefined)
      this.report.refused.push(noteOn(item, new InAnotherChangeSet(draft, holder).message));
    else if (draft.type !== item.resource.resourceType)
      this.report.refused.push(noteOn(item, new VersionTaken(draft).message));
    this.claimed.add(draft.key);
    return draft;
  }
}
