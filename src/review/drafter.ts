import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { actingUser, type Caller } from '../access/permissions.js';
import { Bodies } from '../artifacts/bodies.js';
import { WrongStatus } from '../artifacts/errors.js';
import { Intake } from '../artifacts/intake.js';
import { Reader } from '../artifacts/reader.js';
import { Store, type Act } from '../artifacts/store.js';
import {
  describeResource,
  isArtifact,
  referenceTo,
  type Address,
  type StoredResource,
} from '../artifacts/stored-resource.js';
import { definitionsOf } from '../fhir/definitions.js';
import { BadParameter } from '../fhir/errors.js';
import { Database } from '../storage/database.js';
import { isReleased } from '../versioning/status.js';
import { Families, type Family } from './family.js';
import { withoutReleaseRecord } from './release-record.js';
import { demandVersion } from './release-version.js';
import { retarget, type NewIdentity } from './retargeting.js';
import { demandPrimitive, type Moved } from './steps.js';

/** Starts new drafts as copies of an artifact and all that it owns. */
@Injectable()
export class Drafter {
  constructor(
    private readonly database: Database,
    private readonly reader: Reader,
    private readonly bodies: Bodies,
    private readonly intake: Intake,
    private readonly store: Store,
    private readonly families: Families,
  ) {}

  /** The next version of something released. A child that is still a draft needs no copy. */
  draft(caller: Caller, address: Address, version: string): Promise<Moved> {
    const user = actingUser(caller, 'edit');
    demandVersion(version);
    return this.database.write(async () => {
      const root = await this.reader.read(caller, address);
      if (!isReleased(root))
        throw new WrongStatus(
          root,
          'A new draft starts from a released artifact. To copy a draft, use $clone.',
        );
      const family = await this.families.of(root);
      const identities = new Map(
        family.members
          .filter(isReleased)
          .map(({ key, url }) => [key, { id: randomUUID(), url, version }]),
      );
      return this.copy(family, identities, { user, action: 'draft' });
    });
  }

  /** The start of something else, under new urls. */
  clone(caller: Caller, address: Address, version: string, url?: string): Promise<Moved> {
    const user = actingUser(caller, 'edit');
    demandVersion(version);
    demandPrimitive('url', url, 'uri', address.fhir);
    return this.database.write(async () => {
      const root = await this.reader.read(caller, address);
      if (!isArtifact(root)) throw new WrongStatus(root, 'Only an artifact can be cloned.');
      if (url === root.url || url?.includes('|'))
        throw new BadParameter(
          'A clone needs another url, without "|". For the next version of this one, use $draft.',
        );
      const family = await this.families.of(root);
      const suffix = `-copy-${randomUUID().slice(0, 8)}`;
      const urlOf = (member: StoredResource) =>
        (member === root ? url : undefined) ??
        (member.url === null ? `urn:uuid:${randomUUID()}` : member.url + suffix);
      const identities = new Map(
        family.members.map((member) => [
          member.key,
          { id: randomUUID(), url: urlOf(member), version },
        ]),
      );
      return this.copy(family, identities, { user, action: 'clone' });
    });
  }

  private async copy(
    family: Family,
    identities: ReadonlyMap<number, NewIdentity>,
    act: Act,
  ): Promise<Moved> {
    const dependencies = (await this.families.closuresOf([family])).flatMap(
      (closure) => closure.dependencies,
    );
    const [artifacts, date] = [[] as StoredResource[], new Date().toISOString()];
    for (const original of family.members) {
      const { key, fhir, type } = original;
      const { id, url, version } = identities.get(key) ?? {};
      if (id === undefined) continue;
      if (!definitionsOf(fhir).structureOf(type).members.has('version')) {
        throw new BadParameter(
          `${describeResource(original)} has no version in this FHIR release. Create a new ${type} instead.`,
        );
      }
      const content = await this.bodies.resourceOf(original);
      retarget(
        content,
        fhir,
        dependencies.filter(({ source }) => source.key === key),
        identities,
        true,
      );
      // An identifier goes with the url: it names the original, in all its versions.
      const identifier = url === original.url ? content.identifier : undefined;
      const draft = {
        ...withoutReleaseRecord(content),
        url: url ?? undefined,
        identifier,
        version,
        status: 'draft',
        date,
      };
      const detail = `from ${referenceTo(original)}`;
      artifacts.push(
        await this.store.save(
          await this.intake.unchecked(draft, fhir),
          { id, current: undefined },
          { ...act, detail },
        ),
      );
    }
    return { artifacts, warnings: [] };
  }
}
