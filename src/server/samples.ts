import { readdir } from 'node:fs/promises';
import { Injectable } from '@nestjs/common';
import { systemUser, type SignedIn } from '../core/access/permissions.js';
import { CanonicalResolver } from '../core/artifacts/canonical-resolver.js';
import { Markers } from '../core/storage/markers.js';
import { Importer } from '../features/packaging/index.js';
import { Comments, Reviews } from '../features/review/index.js';
import type { ImportReport } from '../fhir/files/import-report.js';
import { installedPath } from '../installation.js';

/** Evidence has statistics only after R4. */
const R5_FOLDER = 'r5';

const DRAFT = 'http://example.org/hydration/Library/HydrationCheck|1.1.0-draft';

const OPEN_THREAD = {
  type: 'review',
  text: 'The target drops from 1500 mL to 1200 mL. Is that meant for every patient? (An invented comment.)',
  targets: ['#Library.content[0]:9-9'],
};

/** Loads the invented guideline, once, so that what a newcomer does to it is not undone by a restart. */
@Injectable()
export class Samples {
  constructor(
    private readonly markers: Markers,
    private readonly importer: Importer,
    private readonly resolver: CanonicalResolver,
    private readonly comments: Comments,
    private readonly reviews: Reviews,
  ) {}

  async load(): Promise<ImportReport | undefined> {
    // Were `admin` the draft's last editor, the one token that a newcomer has could not approve it.
    const loader = systemUser('samples');
    let report: ImportReport | undefined;
    await this.markers.once('samples', 'loaded', async () => {
      report = await this.importBothReleases(loader);
      const draft = (await this.resolver.find(loader, 'r4', DRAFT))?.artifact;
      if (draft?.status !== 'draft') return;
      await this.reviews.submit(loader, draft);
      await this.comments.add(loader, draft, OPEN_THREAD);
    });
    return report;
  }

  private async importBothReleases(loader: SignedIn): Promise<ImportReport> {
    const r4Paths = (await readdir(installedPath('artifacts')))
      .filter((name) => name !== R5_FOLDER)
      .map((name) => installedPath('artifacts', name));
    const r4 = await this.importer.importPaths(loader, r4Paths, { fhir: 'r4' });
    const r5 = await this.importer.importPaths(loader, [installedPath('artifacts', R5_FOLDER)], {
      fhir: 'r5',
    });
    return {
      created: r4.created + r5.created,
      updated: r4.updated + r5.updated,
      unchanged: r4.unchanged + r5.unchanged,
      refused: [...r4.refused, ...r5.refused],
      warnings: [...r4.warnings, ...r5.warnings],
      ignored: [...r4.ignored, ...r5.ignored],
    };
  }
}
