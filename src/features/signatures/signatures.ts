import { Injectable } from '@nestjs/common';
import { demand, may, type Caller } from '../../core/access/permissions.js';
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import { WHOLE_GRAPH } from '../../core/binding/graph/graph.repository.js';
import { Database } from '../../core/storage/database.js';
import { isReleased } from '../../versioning/status.js';
import type { SignatureRow } from './signature.entities.js';
import { SignatureRepository } from './signature.repository.js';
import type { ReleaseSignature } from './signature.shape.js';
import { openSignature, textOf, type OpenedSignature } from './signed-text.js';
import type { Identity, ReleaseStatement } from './statement.js';

/** Outdated when a stored revision gains a signature. One that is made here comes with a new revision. */
export const IMPORTED_SIGNATURES = 'imported signatures';

async function viewOf(row: SignatureRow, withNames: boolean): Promise<ReleaseSignature> {
  const { signedHere, digest, jws } = row;
  const disclosure = withNames ? row.disclosure : null;
  const { keyId, statement, record } = await openSignature({ jws, disclosure });
  const view = { signedHere, keyId, digest, jws, disclosure: disclosure ?? undefined };
  // What another repository claims must not pass for a review here.
  if (!signedHere) return view;
  const { lockDigest, time, approvalCount, flaggedCount, waiverCount, tests } =
    statement as ReleaseStatement;
  return {
    ...{ ...view, lockDigest, time, approvalCount, flaggedCount, waiverCount, tests },
    ...(record && {
      ...record,
      approvals: record.approvals.map((it) => ({ ...it, byNewToken: it.byNewToken ?? false })),
    }),
  };
}

/** Shows the stored signatures, hands them to packages, and keeps those that come with an import. */
@Injectable()
export class Signatures {
  constructor(
    private readonly database: Database,
    private readonly repository: SignatureRepository,
  ) {}

  /** Nothing for a draft, and for a release that has none. */
  async viewAll(
    caller: Caller,
    artifacts: readonly StoredResource[],
  ): Promise<(ReleaseSignature | undefined)[]> {
    demand(caller, 'read');
    const withNames = may(caller, 'read-reviews');
    const rows = await this.repository.of(artifacts);
    return Promise.all(rows.map(async ([row]) => row && viewOf(row, withNames)));
  }

  /** For each member, its signatures as a package carries them. */
  async textsOf(members: readonly StoredResource[], withNames: boolean): Promise<string[][]> {
    return (await this.repository.of(members)).map((rows) =>
      rows.map(({ jws, disclosure }) => textOf({ jws, disclosure: withNames ? disclosure : null })),
    );
  }

  /** The closure that a release from elsewhere was signed with. Nothing if it has no such signature. */
  async importedClosureOf(release: StoredResource): Promise<Identity[] | undefined> {
    const [rows = []] = await this.repository.of([release].filter(isReleased));
    if (rows.length === 0 || rows.some(({ signedHere }) => signedHere)) return undefined;
    const opened = await Promise.all(rows.map(openSignature));
    return opened.flatMap(({ statement }) => (statement as ReleaseStatement).closure);
  }

  /** Keeps those that are about one of the releases. Call it inside a transaction. */
  async keepImported(
    caller: Caller,
    releases: readonly StoredResource[],
    signatures: readonly OpenedSignature[],
  ): Promise<void> {
    demand(caller, 'store-released');
    const rows = await this.repository.of(releases);
    const byContent = new Map(
      releases.map((release, index) => [
        `${release.fhir} ${release.digest}`,
        { release, kept: rows[index] ?? [] },
      ]),
    );
    for (const signature of signatures) {
      const { statement, jws, disclosure } = signature;
      const found =
        statement.kind === 'release'
          ? byContent.get(`${statement.fhir} ${statement.digest}`)
          : undefined;
      const makesNeedless = (row: SignatureRow) =>
        row.signedHere || (row.jws === jws && (row.disclosure !== null || disclosure === null));
      if (found === undefined || found.kept.some(makesNeedless)) continue;
      await this.repository.add(found.release, signature, false);
      // What goes into its package follows from the signature.
      this.database.transaction.changed.add(WHOLE_GRAPH).add(IMPORTED_SIGNATURES);
    }
  }
}
