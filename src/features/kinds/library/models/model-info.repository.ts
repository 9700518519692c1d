import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { asStored, RESOURCE_COLUMNS } from '../../../../core/artifacts/resource.repository.js';
import type { StoredResource } from '../../../../core/artifacts/stored-resource.js';
import { Database } from '../../../../core/storage/database.js';
import { chunksOf } from '../../../../core/storage/session.js';
import type { FhirRelease } from '../../../../fhir/release.js';
import type { ModelAttachment } from './model-attachments.js';
import { ModelInfoEntity, type ModelInfoRow } from './model-info.entity.js';

/** A ModelInfo document, and the Library that holds it. */
export interface HeldModel extends Omit<ModelInfoRow, 'resourceKey'> {
  library: StoredResource;
}

@Injectable()
export class ModelInfoRepository {
  constructor(private readonly database: Database) {}

  async add({ key }: StoredResource, models: readonly ModelAttachment[]): Promise<void> {
    for (const { position, name, version, syntax, typeCount } of models) {
      await this.database.transaction.manager.insert(ModelInfoEntity, {
        resourceKey: key,
        position,
        name,
        version,
        syntax,
        typeCount,
      });
    }
  }

  async remove({ key }: StoredResource): Promise<void> {
    await this.database.transaction.manager.delete(ModelInfoEntity, { resourceKey: key });
  }

  /** One statement, so that each position belongs to the revision beside it. */
  async named(fhir: FhirRelease, name: string): Promise<HeldModel[]> {
    if (name.includes('\0')) return [];
    type Row = StoredResource &
      Pick<HeldModel, 'position' | 'syntax' | 'typeCount'> & { modelVersion: string };
    const rows = await this.database.session.select<Row>(
      `SELECT ${RESOURCE_COLUMNS}, m.position, m.syntax, m.version AS "modelVersion", m.type_count AS "typeCount"
       FROM model_info m CROSS JOIN resource r WHERE r.key = m.resource_key AND m.name = ? AND r.fhir = ?
       ORDER BY r.url IS NOT NULL, r.url, r.rank, r.digest, m.position`,
      [name, fhir],
    );
    return rows.map(({ position, syntax, typeCount, modelVersion, ...library }) => ({
      library: asStored(library),
      name,
      version: modelVersion,
      position,
      syntax,
      typeCount,
    }));
  }

  /** The first document in each Library. */
  async heldBy(libraries: readonly StoredResource[]): Promise<(HeldModel | undefined)[]> {
    const first = new Map<number, ModelInfoRow>();
    for (const chunk of chunksOf(libraries)) {
      const where = { resourceKey: In(chunk.map(({ key }) => key)) };
      const rows = await this.database.session.manager.find(ModelInfoEntity, {
        where,
        order: { position: 'DESC' },
      });
      for (const row of rows) first.set(row.resourceKey, row);
    }
    return libraries.map((library) => {
      const row = first.get(library.key);
      return row && { ...row, library };
    });
  }
}
