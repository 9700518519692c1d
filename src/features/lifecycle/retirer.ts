import { Injectable } from '@nestjs/common';
import type { Caller } from '../../core/access/permissions.js';
import { Teams } from '../../core/access/teams/teams.js';
import { demandRevision, WrongStatus } from '../../core/artifacts/errors.js';
import { ResourceBodies } from '../../core/artifacts/resource-bodies.js';
import { ResourceReader } from '../../core/artifacts/resource-reader.js';
import {
  describeResource,
  type Address,
  type StoredResource,
} from '../../core/artifacts/stored-resource.js';
import type { ArtifactRetirer } from '../../core/artifacts/writing/artifact-retirer.js';
import { RevisionWriter } from '../../core/artifacts/writing/revision-writer.js';
import { SubmissionChecker } from '../../core/artifacts/writing/submission-checker.js';
import type { WriteResult } from '../../core/artifacts/writing/write-result.js';
import { canonicalOf, type Dependency } from '../../core/binding/dependency.js';
import { Dependents } from '../../core/binding/dependents.js';
import { Database } from '../../core/storage/database.js';
import { Settings } from '../../settings.js';
import { demandReviewText, Families } from '../review/index.js';
import { ReleaseSigner } from '../signatures/index.js';
import { asUpdate, type LifecycleResult } from './lifecycle-result.js';

/** The family's members that go, and the words on those that an active artifact elsewhere owns too. */
function withoutShared(
  members: readonly StoredResource[],
  uses: readonly Dependency[],
): [Set<number>, string[]] {
  const [going, kept] = [new Set(members.map(({ key }) => key)), [] as string[]];
  const findShared = () =>
    uses.find(
      ({ owned, source, artifact }) =>
        owned &&
        !going.has(source.key) &&
        artifact?.key !== members[0]?.key &&
        going.has(artifact?.key ?? -1),
    );
  for (let shared = findShared(); shared?.artifact !== undefined; shared = findShared()) {
    going.delete(shared.artifact.key);
    kept.push(
      `${describeResource(shared.artifact)} stays active, since ${describeResource(shared.source)} owns it too.`,
    );
  }
  return [going, kept];
}

@Injectable()
export class Retirer implements ArtifactRetirer {
  constructor(
    private readonly database: Database,
    private readonly reader: ResourceReader,
    private readonly bodies: ResourceBodies,
    private readonly submissions: SubmissionChecker,
    private readonly revisionWriter: RevisionWriter,
    private readonly families: Families,
    private readonly dependents: Dependents,
    private readonly teams: Teams,
    private readonly signer: ReleaseSigner,
    private readonly settings: Settings,
  ) {}

  async retireByUpdate(caller: Caller, active: StoredResource): Promise<WriteResult> {
    return asUpdate(await this.retire(caller, active));
  }

  async retire(
    caller: Caller,
    address: Address,
    reason?: string,
    ifMatch?: string,
  ): Promise<LifecycleResult> {
    await this.teams.demandSomewhere(caller, 'retire');
    const act = { caller, action: 'retire', detail: reason } as const;
    demandReviewText(this.settings, reason);
    return this.database.write(async () => {
      const root = await this.reader.read(caller, address);
      const teams = await this.teams.rules();
      teams.demand(caller, 'retire', [root]);
      demandRevision(ifMatch, root);
      if (root.status !== 'active')
        throw new WrongStatus(root, 'Only an active artifact can be retired.');
      const active = (await this.families.of(root)).members.filter(
        ({ status }) => status === 'active',
      );
      const uses = (await this.dependents.direct(caller, active))
        .flat()
        .filter(({ followed, source }) => followed && source.status === 'active');
      const [going, kept] = withoutShared(
        active,
        uses.filter(({ source, artifact }) => artifact && teams.movesWith(source, artifact)),
      );
      const retiring = active.filter(({ key }) => going.has(key));
      teams.demand(caller, 'retire', retiring);

      const [artifacts, date] = [[] as StoredResource[], new Date().toISOString()];
      for (const current of retiring) {
        const retired = await this.submissions.unchecked(
          { ...(await this.bodies.resourceOf(current)), status: 'retired', date },
          current.fhir,
        );
        const stored = await this.revisionWriter.save(retired, { id: current.id, current }, act);
        await this.signer.signRetirement(current, stored);
        artifacts.push(stored);
      }
      const needs = uses.flatMap(({ source, artifact }) =>
        artifact && going.has(artifact.key) && !going.has(source.key)
          ? `${describeResource(source)} is active, and needs ${canonicalOf(artifact)}.`
          : [],
      );
      return { artifacts, warnings: [...kept, ...new Set(needs)] };
    });
  }
}
