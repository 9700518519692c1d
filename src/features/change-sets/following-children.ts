import { Injectable } from '@nestjs/common';
import type { Caller } from '../../core/access/permissions.js';
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import { VersionLines } from '../../core/artifacts/version-lines.js';
import type { Family } from '../review/index.js';
import { isVersionMove, type VersionMove } from './version-moves.js';
import { WrittenParts } from './written-parts.js';

/** Finds the drafts that were made only because their owner has a new version. */
@Injectable()
export class FollowingChildren {
  constructor(
    private readonly lines: VersionLines,
    private readonly writtenParts: WrittenParts,
  ) {}

  async of(caller: Caller, { drafts, subject }: Family): Promise<StoredResource[]> {
    const pairs: (VersionMove & Record<'draft' | 'previous', StoredResource>)[] = [];
    const urls = drafts.map(({ url }) => url ?? '');
    const lines = await this.lines.getAll(drafts[0]?.fhir ?? 'r4', urls);
    for (const [index, draft] of drafts.entries()) {
      const { url } = draft;
      const previous = url && lines[index]?.releaseBefore(caller, draft);
      if (previous) pairs.push({ draft, previous, url, from: previous.version, to: draft.version });
    }
    const following: StoredResource[] = [];
    for (const { draft, previous } of pairs.filter((it) => it.draft !== subject)) {
      const { changes } = await this.writtenParts.differenceOf(previous, draft);
      if (changes.every((change) => isVersionMove(change, pairs))) following.push(draft);
    }
    return following;
  }
}
