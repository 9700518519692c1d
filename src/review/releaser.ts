import { Injectable } from '@nestjs/common';
import { actingUser, type Caller } from '../access/permissions.js';
import { Bodies } from '../artifacts/bodies.js';
import { demandRevision } from '../artifacts/errors.js';
import { Intake, type Submission } from '../artifacts/intake.js';
import { Reader } from '../artifacts/reader.js';
import { Store } from '../artifacts/store.js';
import type { Address, StoredResource } from '../artifacts/stored-resource.js';
import type { Closure } from '../dependencies/dependency.js';
import { digestOf } from '../fhir/digest.js';
import { asString, type Resource } from '../fhir/json.js';
import { Database } from '../storage/database.js';
import { withComments } from './comment.js';
import { Gatekeeper, type Inspection } from './gatekeeper.js';
import { GatesUnmet, type Strictness } from './gates.js';
import { neededBy } from './needs.js';
import { withReleaseLabel, withResolvedVersions } from './release-record.js';
import {
  demandVersion,
  VERSION_BEHAVIORS,
  versionsToRelease,
  withoutDraftSuffix,
  type VersionRequest,
} from './release-version.js';
import { EXPERIMENTAL_BEHAVIORS, ReleaseWarnings } from './release-warnings.js';
import { retarget } from './retargeting.js';
import { ReviewRepository } from './review.repository.js';
import type { Standing } from './standing.js';
import { Standings } from './standings.js';
import { demandChoice, demandDraft, demandPrimitive, type Moved } from './steps.js';

export interface ReleaseRequest extends VersionRequest, Strictness {
  experimentalBehavior?: string | undefined;
  releaseDate?: string | undefined;
  releaseLabel?: string | undefined;
  ifMatch?: string | undefined;
}

/** The digest of what reviewers approve: all but what a release itself sets. */
const approvedDigestOf = (resource: Resource): string =>
  digestOf({
    ...resource,
    status: undefined,
    date: undefined,
    version: withoutDraftSuffix(asString(resource.version) ?? ''),
  });

/** The one way in which a stored draft becomes active. */
@Injectable()
export class Releaser {
  constructor(
    private readonly database: Database,
    private readonly reader: Reader,
    private readonly bodies: Bodies,
    private readonly intake: Intake,
    private readonly store: Store,
    private readonly standings: Standings,
    private readonly gatekeeper: Gatekeeper,
    private readonly reviews: ReviewRepository,
    private readonly warnings: ReleaseWarnings,
  ) {}

  async release(caller: Caller, address: Address, request: ReleaseRequest): Promise<Moved> {
    actingUser(caller, 'release');
    demandVersion(request.version);
    demandChoice('versionBehavior', request.versionBehavior, VERSION_BEHAVIORS);
    demandChoice('experimentalBehavior', request.experimentalBehavior, EXPERIMENTAL_BEHAVIORS);
    demandPrimitive('releaseDate', request.releaseDate, 'dateTime', address.fhir);
    demandPrimitive('releaseLabel', request.releaseLabel, 'string', address.fhir);
    const readDraft = async () => {
      const draft = await this.reader.read(caller, address);
      demandRevision(request.ifMatch, draft);
      demandDraft(draft, 'released');
      return draft;
    };
    // Only the check inside the transaction counts. This one spares other writers the wait for a compile.
    if (this.database.openTransaction === undefined)
      await this.passGates(await readDraft(), request);
    return this.database.write(async () =>
      this.releaseFamily(
        caller,
        await readDraft(),
        request,
        request.releaseDate ?? new Date().toISOString(),
      ),
    );
  }

  /** An update that turns a draft active is an edit, if it changes anything else, and then a release. */
  async releaseByUpdate(
    caller: Caller,
    draft: StoredResource,
    { resource, fhir, facts }: Submission,
  ): Promise<Moved> {
    let current = draft;
    if (approvedDigestOf(resource) !== approvedDigestOf(await this.bodies.resourceOf(draft))) {
      const edit = await this.intake.unchecked({ ...resource, status: 'draft' }, fhir);
      current = await this.store.save(
        edit,
        { id: draft.id, current },
        { user: actingUser(caller, 'edit'), action: 'update' },
      );
    }
    return this.releaseFamily(
      caller,
      current,
      { version: facts.version || undefined },
      asString(resource.date),
    );
  }

  private async passGates(
    draft: StoredResource,
    request: ReleaseRequest,
  ): Promise<[Standing, Closure]> {
    const standing = await this.standings.of(draft);
    const { gates, closure } = (
      await this.gatekeeper.inspect([standing], request)
    )[0] as Inspection;
    const unmet = gates.filter(({ met }) => !met);
    if (unmet.length > 0) throw new GatesUnmet(draft, unmet);
    return [standing, closure];
  }

  private async releaseFamily(
    caller: Caller,
    root: StoredResource,
    request: ReleaseRequest,
    date: string | undefined,
  ): Promise<Moved> {
    const user = actingUser(caller, 'release');
    const [{ family, comments, approvals }, closure] = await this.passGates(root, request);
    const versions = versionsToRelease(family, request);
    const warnings = await this.warnings.before(
      caller,
      family,
      closure,
      versions,
      request.experimentalBehavior,
    );
    const identities = new Map(
      family.drafts.map(({ key, id, url }) => [key, { id, url, version: versions.get(key) ?? '' }]),
    );
    const canonicalOf = ({ key, url, version: own }: StoredResource) => {
      const version = versions.get(key) ?? own;
      return url === null || version === '' || /\s/.test(url + version)
        ? undefined
        : `${url}|${version}`;
    };
    const detail = `approved as ${family.digest} by ${approvals.map((approval) => approval.user).join(', ') || 'nobody'}`;

    const artifacts: StoredResource[] = [];
    for (const draft of family.drafts) {
      const { key, id, fhir } = draft;
      const content = await this.bodies.resourceOf(draft);
      retarget(
        content,
        fhir,
        closure.dependencies.filter(({ source }) => source.key === key),
        identities,
        false,
      );
      const published = comments.filter(
        ({ resourceKey, type }) => resourceKey === key && type !== 'review',
      );
      const active = withReleaseLabel(
        {
          ...content,
          status: 'active',
          version: versions.get(key),
          date: date ?? (draft === root ? undefined : content.date),
        },
        request.releaseLabel,
      );
      const released = withComments(
        withResolvedVersions(active, fhir, neededBy(draft, closure), canonicalOf),
        published,
      );
      await this.reviews.updateComments(published, { embedded: true });
      await this.reviews.markReleasedBy(draft, approvals);
      artifacts.push(
        await this.store.save(
          await this.intake.unchecked(released, fhir),
          { id, current: draft },
          { user, action: 'release', detail },
        ),
      );
    }
    return {
      artifacts,
      warnings: [...warnings, ...(await this.warnings.after(caller, artifacts))],
    };
  }
}
