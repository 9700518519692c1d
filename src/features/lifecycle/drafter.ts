import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { OptionsOf, OptionSpecs } from '../../api/shapes/parameters.js';
import { demand, type Caller } from '../../core/access/permissions.js';
import { WrongStatus } from '../../core/artifacts/errors.js';
import { ResourceReader } from '../../core/artifacts/resource-reader.js';
import {
  describeResource,
  isArtifact,
  referenceTo,
  type Address,
  type StoredResource,
} from '../../core/artifacts/stored-resource.js';
import {
  RevisionWriter,
  type AuditedAction,
} from '../../core/artifacts/writing/revision-writer.js';
import { SubmissionChecker } from '../../core/artifacts/writing/submission-checker.js';
import { ChangeSet, type ChangeSetEntry } from '../../core/binding/change-sets/change-set.js';
import { baseOf } from '../../core/binding/graph/targets.js';
import { Database } from '../../core/storage/database.js';
import { definitionsOf } from '../../fhir/definitions.js';
import { BadParameter } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { demandPrimitive } from '../../fhir/primitives.js';
import { isReleased } from '../../versioning/status.js';
import {
  ChangeSets,
  demandFhirVersion,
  demandVersion,
  entryFor,
  Families,
  ReviewSubjects,
  titleOf,
  type Family,
} from '../review/index.js';
import { FamilyMover } from './family-mover.js';
import { Followers } from './followers.js';
import type { LifecycleResult } from './lifecycle-result.js';
import { asNewDraft } from './release-record.js';
import type { NewIdentity } from './retargeting.js';

/** Which members of a family are copied, and as what. */
interface CopyPlan {
  family: Family;
  identities: ReadonlyMap<number, NewIdentity>;
  /** If the copies go into a change set: the keys of those that only follow. */
  followers?: ReadonlySet<number>;
  /** They would follow, but are another team's. */
  leftBehind?: readonly StoredResource[] | undefined;
}

/** With either, the new drafts go into a change set: the one that is named, or a new one. */
export const DRAFT_OPTIONS = {
  dependents: {
    type: 'boolean',
    documentation: 'Also draft the latest releases under its base that need it, in one change set.',
  },
  changeSet: {
    type: 'string',
    documentation: 'The id of an open change set to put the drafts in.',
  },
} as const satisfies OptionSpecs;

export type DraftOptions = OptionsOf<typeof DRAFT_OPTIONS>;

/** Starts new drafts as copies of an artifact and all that it owns. */
@Injectable()
export class Drafter {
  constructor(
    private readonly database: Database,
    private readonly reader: ResourceReader,
    private readonly submissions: SubmissionChecker,
    private readonly revisionWriter: RevisionWriter,
    private readonly families: Families,
    private readonly mover: FamilyMover,
    private readonly followers: Followers,
    private readonly subjects: ReviewSubjects,
    private readonly changeSets: ChangeSets,
  ) {}

  /** The next version of something released. A child that is still a draft needs no copy. */
  draft(
    caller: Caller,
    address: Address,
    version: string,
    options: DraftOptions = {},
  ): Promise<LifecycleResult> {
    demand(caller, 'edit');
    demandVersion(version);
    const plan = async (): Promise<CopyPlan> => {
      const root = await this.reader.read(caller, address);
      const own = await this.families.of(root);
      own.teams.demand(caller, 'edit', [root]);
      if (!isReleased(root))
        throw new WrongStatus(
          root,
          'A new draft starts from a released artifact. To copy a draft, use $clone.',
        );
      const found = options.dependents ? await this.followers.of(caller, own) : undefined;
      const following = found?.followers ?? [];
      const family = following.length > 0 ? await this.families.joined([root, ...following]) : own;
      const identities = new Map(
        family.members
          .filter(isReleased)
          .map(({ key, url }) => [key, { id: randomUUID(), url, version }]),
      );
      if (!options.dependents && options.changeSet === undefined) return { family, identities };
      const followers = family.members.filter(
        ({ key }) => !own.members.some((it) => it.key === key),
      );
      return {
        family,
        identities,
        followers: new Set(followers.map(({ key }) => key)),
        leftBehind: found?.leftBehind,
      };
    };
    return this.copy({ caller, action: 'draft' }, plan, (entries) =>
      this.enter(caller, entries, options.changeSet),
    );
  }

  /** The start of something else, under new urls. */
  clone(caller: Caller, address: Address, version: string, url?: string): Promise<LifecycleResult> {
    demand(caller, 'edit');
    demandVersion(version);
    demandPrimitive('url', url, 'uri', address.fhir);
    const suffix = `-copy-${randomUUID().slice(0, 8)}`;
    return this.copy({ caller, action: 'clone' }, async () => {
      const root = await this.reader.read(caller, address);
      if (!isArtifact(root)) throw new WrongStatus(root, 'Only an artifact can be cloned.');
      if (url === root.url || url?.includes('|'))
        throw new BadParameter(
          'A clone needs another url, without "|". For the next version of this one, use $draft.',
        );
      const family = await this.families.of(root);
      const urlOf = (member: StoredResource): string => {
        if (member === root && url !== undefined) return url;
        if (member.url === null) return `urn:uuid:${randomUUID()}`;
        const beside = member.url + suffix;
        if (url === undefined) return beside;
        // A child goes to the first of these places that is the same team's as its parent.
        const tail = `${member.type}/${beside.replace(/^.*[/:]/s, '')}`;
        const isWithParent = (it: string) =>
          family.teams.ownerOf({ url: it }) === family.teams.ownerOf({ url });
        return [beside, `${baseOf(url) ?? url}/${tail}`].find(isWithParent) ?? `${url}/${tail}`;
      };
      family.teams.demand(caller, 'edit', [{ url: urlOf(root) }]);
      const identities = new Map(
        family.members.map((member) => [
          member.key,
          { id: randomUUID(), url: urlOf(member), version },
        ]),
      );
      return { family, identities };
    });
  }

  private async copy(
    act: AuditedAction,
    plan: () => Promise<CopyPlan>,
    enter?: (entries: ChangeSetEntry[]) => Promise<ChangeSet>,
  ): Promise<LifecycleResult> {
    // Only the run inside the transaction counts. This one spares it an attempt in vain.
    if (this.database.openTransaction === undefined) await this.contentsOf(await plan());
    return this.database.write(async () => {
      const planned = await plan();
      const { family, followers, leftBehind = [] } = planned;
      const { moves, losses } = await this.contentsOf(planned);
      const [artifacts, date] = [[] as StoredResource[], new Date().toISOString()];
      for (const { original, to, content } of moves) {
        const { id, url, version } = to;
        const draft = {
          ...asNewDraft(content, followers?.has(original.key) === true),
          url: url ?? undefined,
          // An identifier goes with the url: it names the original, in all its versions.
          identifier: url === original.url ? content.identifier : undefined,
          version,
          status: 'draft',
          date,
        };
        artifacts.push(
          await this.revisionWriter.save(
            await this.submissions.unchecked(draft, original.fhir),
            { id, current: undefined },
            { ...act, detail: `from ${referenceTo(original)}` },
          ),
        );
      }
      const advice = 'The copy has no ELM until $compile with store=true adds it.';
      const periodless = moves
        .filter(
          ({ original: { type, key }, content }) =>
            type === 'Measure' && content.effectivePeriod && !followers?.has(key),
        )
        .map(
          ({ original }) =>
            `The copy of ${describeResource(original)} has no effectivePeriod. Give it one, if its test cases take their measurement period from it.`,
        );
      const entries = moves.map(({ original }, index) =>
        entryFor(
          artifacts[index] as StoredResource,
          followers?.has(original.key) ? 'follows' : 'changed',
          original,
        ),
      );
      const changeSet = followers && (await enter?.(entries));
      const staying = leftBehind.map(
        (it) =>
          `${describeResource(it)} does not follow, since it belongs to the team ${quoted(family.teams.ownerOf(it)?.name ?? '')}.`,
      );
      return {
        artifacts,
        warnings: [...losses.map((loss) => `${loss} ${advice}`), ...periodless, ...staying],
        changeSet: changeSet?.row.key,
      };
    });
  }

  private async enter(
    caller: Caller,
    entries: ChangeSetEntry[],
    id: string | undefined,
  ): Promise<ChangeSet> {
    const root = entries[0]?.resource as StoredResource;
    if (id === undefined) {
      const title = titleOf(`${root.title ?? root.name ?? root.id} ${root.version}`);
      return this.changeSets.open(caller, root.fhir, { title }, entries);
    }
    const changeSet = await this.subjects.openChangeSet(caller, id);
    demandFhirVersion(changeSet, root.fhir);
    return this.changeSets.addEntries(caller, changeSet, entries);
  }

  private async contentsOf({ family, identities, followers }: CopyPlan) {
    const unversioned = family.members.find(
      ({ key, fhir, type }) =>
        identities.has(key) && !definitionsOf(fhir).structureOf(type).members.has('version'),
    );
    if (unversioned !== undefined) {
      throw new BadParameter(
        `${describeResource(unversioned)} has no version in this FHIR release. Create a new ${unversioned.type} instead.`,
      );
    }
    const closure = await this.families.closureOf(family);
    // In a change set, a bare url means the member, and needs no pin.
    return this.mover.move(family.members, identities, closure, followers === undefined);
  }
}
