import { Injectable } from '@nestjs/common';
import { In, type FindManyOptions } from 'typeorm';
import type { Revision } from '../../core/artifacts/stored-resource.js';
import { Database } from '../../core/storage/database.js';
import { chunksOf } from '../../core/storage/session.js';
import { sha256 } from '../../fhir/digest.js';
import { groupedBy } from '../../fhir/grouping.js';
import { SignatureEntity, type SignatureRow } from './signature.entities.js';
import type { Signed } from './signed-text.js';

type SignedRevision = Pick<Revision, 'key' | 'digest'>;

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
  async of(revisions: readonly SignedRevision[]): Promise<SignatureRow[][]> {
    const rows = await this.find(revisions, { order: { id: 'ASC' } });
    const found = groupedBy(rows, ({ resourceKey, digest }) => `${resourceKey} ${digest}`);
    return revisions.map(({ key, digest }) => found.get(`${key} ${digest}`) ?? []);
  }

  /** The digests of those revisions of these resources that were signed here. It reads no signature's text. */
  async digestsSignedHere(resources: readonly { key: number }[]): Promise<Set<string>> {
    const select = { resourceKey: true, id: true, digest: true, signedHere: true };
    const rows = await this.find(resources, { select });
    return new Set(rows.filter(({ signedHere }) => signedHere).map(({ digest }) => digest));
  }

  private async find(
    resources: readonly { key: number }[],
    options: FindManyOptions<SignatureRow>,
  ): Promise<SignatureRow[]> {
    const rows: SignatureRow[][] = [];
    for (const keys of chunksOf([...new Set(resources.map(({ key }) => key))]))
      rows.push(
        await this.database.session.manager.find(SignatureEntity, {
          ...options,
          where: { resourceKey: In(keys) },
        }),
      );
    return rows.flat();
  }
}
