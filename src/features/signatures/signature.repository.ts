import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import type { Revision } from '../../core/artifacts/stored-resource.js';
import { Database } from '../../core/storage/database.js';
import { chunksOf } from '../../core/storage/session.js';
import { sha256 } from '../../fhir/digest.js';
import { SignatureEntity, type SignatureRow } from './signature.entities.js';
import type { Signed } from './signed-text.js';

type SignedRevision = Pick<Revision, 'key' | 'digest'>;

/** A signature without its text, which may be large. */
export type ListedSignature = Omit<SignatureRow, 'jws'>;

@Injectable()
export class SignatureRepository {
  constructor(private readonly database: Database) {}

  async add(
    revision: SignedRevision,
    { jws, disclosure }: Signed,
    signedHere: boolean,
  ): Promise<void> {
    const { key: resourceKey, digest } = revision;
    const row = { resourceKey, id: sha256(jws), digest, signedHere, jws, disclosure };
    await this.database.transaction.manager.upsert(SignatureEntity, row, ['resourceKey', 'id']);
  }

  /** For each revision, in the order asked for. */
  of(revisions: readonly SignedRevision[]): Promise<SignatureRow[][]> {
    return this.find(revisions, true);
  }

  listed(revisions: readonly SignedRevision[]): Promise<ListedSignature[][]> {
    return this.find(revisions, false);
  }

  private async find(
    revisions: readonly SignedRevision[],
    jws: boolean,
  ): Promise<SignatureRow[][]> {
    const found = new Map<string, SignatureRow[]>();
    for (const keys of chunksOf([...new Set(revisions.map(({ key }) => key))])) {
      const rows = await this.database.session.manager.find(SignatureEntity, {
        select: {
          resourceKey: true,
          id: true,
          digest: true,
          signedHere: true,
          disclosure: true,
          jws,
        },
        where: { resourceKey: In(keys) },
        order: { id: 'ASC' },
      });
      for (const row of rows) {
        const name = `${row.resourceKey} ${row.digest}`;
        found.set(name, [...(found.get(name) ?? []), row]);
      }
    }
    return revisions.map(({ key, digest }) => found.get(`${key} ${digest}`) ?? []);
  }
}
