import { Injectable } from '@nestjs/common';
import { asObject, jsonBytes, type Resource } from '../../../fhir/json.js';
import { isReleased } from '../../../versioning/status.js';
import { AuditLog, type AuditAction } from '../../access/audit-log.js';
import type { Caller, SignedIn } from '../../access/permissions.js';
import { Teams } from '../../access/teams/teams.js';
import { VersionTaken } from '../errors.js';
import { ResourceRepository } from '../resource.repository.js';
import { RevisionRepository } from '../revision.repository.js';
import type { StoredResource } from '../stored-resource.js';
import { VersionLines } from '../version-lines.js';
import type { Submission } from './submission-checker.js';
import { WriteHooks } from './write-hooks.js';

/** Who is writing, and what the audit log is to call it. */
export interface AuditedAction {
  caller: Caller;
  action: AuditAction;
  detail?: string | undefined;
}

export interface Placement {
  id: string;
  /** The row that has this id now, deleted or not. */
  current: StoredResource | undefined;
  origin?: string | undefined;
  /** This transaction has already seen that no other artifact has the url and version. */
  isUncontested?: true;
}

function stamped(resource: Resource, id: string, revision: number, lastUpdated: string): Resource {
  const { resourceType, id: givenId, meta, ...rest } = resource;
  return {
    resourceType,
    id,
    meta: { ...asObject(meta), versionId: String(revision), lastUpdated },
    ...rest,
  };
}

/** The last step of every write: a revision and all that follows from it, in the caller's transaction. */
@Injectable()
export class RevisionWriter {
  constructor(
    private readonly resources: ResourceRepository,
    private readonly revisions: RevisionRepository,
    private readonly lines: VersionLines,
    private readonly hooks: WriteHooks,
    private readonly audit: AuditLog,
    private readonly teams: Teams,
  ) {}

  /**
   * Refuses, before it writes anything, if the old or the new url is another team's, or another
   * artifact has the url and version. A release and a retirement are checked as a whole, before this.
   */
  async save(
    { fhir, resource: submitted, metadata, digest }: Submission,
    { id, current, origin, isUncontested }: Placement,
    act: AuditedAction,
  ): Promise<StoredResource> {
    const previous = current?.deleted ? undefined : current;
    const isEdit = act.action !== 'release' && act.action !== 'retire';
    if (isEdit) await this.teams.demand(act.caller, 'edit', [previous ?? metadata, metadata]);
    if (previous !== undefined && previous.url !== metadata.url)
      for (const hook of this.hooks.all)
        await hook.beforeUrlChange?.(previous, metadata.url, act.caller);
    const { user } = act.caller as SignedIn;
    if (metadata.url !== null && !isUncontested) {
      const holder = await this.resources.byCanonical(fhir, metadata.url, metadata.version);
      if (holder !== undefined && holder.key !== current?.key) throw new VersionTaken(holder);
    }
    const [revision, lastUpdated] = [(current?.revision ?? 0) + 1, new Date().toISOString()];
    const resource = stamped(submitted, id, revision, lastUpdated);
    const body = jsonBytes(resource);
    const row = {
      ...metadata,
      fhir,
      type: resource.resourceType,
      id,
      revision,
      digest,
      size: body.length,
      lastUpdated,
      lastEditor: isEdit ? user : (previous?.lastEditor ?? user),
      deleted: false,
      origin: metadata.url === null ? (origin ?? previous?.origin ?? null) : null,
    };
    const stored = await (current
      ? this.resources.update({ ...current, ...row })
      : this.resources.insert(row));
    await this.revisions.append(stored, previous ? 'update' : 'create', body);
    for (const url of [previous?.url, stored.url]) if (url) this.lines.outdate(fhir, url);
    for (const hook of this.hooks.all) await hook.written?.({ stored, previous, resource });
    await this.audit.record(user, act.action, stored, act.detail);
    return stored;
  }

  /** A draft gives up its url and version. What was released keeps them for good. */
  async delete(current: StoredResource, caller: Caller): Promise<void> {
    const user = await this.teams.demand(caller, 'edit', [current]);
    const deleted = await this.resources.update({
      ...current,
      url: isReleased(current) ? current.url : null,
      revision: current.revision + 1,
      size: 0,
      lastUpdated: new Date().toISOString(),
      deleted: true,
    });
    await this.revisions.append(deleted, 'delete', null);
    if (current.url !== null) this.lines.outdate(current.fhir, current.url);
    for (const hook of this.hooks.all) await hook.deleted?.(current, caller);
    await this.audit.record(user, 'delete', { ...deleted, url: current.url });
  }
}
