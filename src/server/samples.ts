import { Injectable } from '@nestjs/common';
import { systemUser } from '../core/access/permissions.js';
import { CanonicalResolver } from '../core/artifacts/canonical-resolver.js';
import { Markers } from '../core/storage/markers.js';
import { LocalGuide, Pusher } from '../features/guides/index.js';
import { Importer } from '../features/packaging/index.js';
import { Comments, Reviews } from '../features/review/index.js';
import type { ImportReport } from '../fhir/files/import-report.js';
import { installedPath } from '../installation.js';

const inSamples = (...steps: string[]): string => installedPath('artifacts', ...steps);

const DRAFT = 'http://example.org/hydration/Library/HydrationCheck|1.1.0-draft';

/** The guide's sources that have not been released yet. */
const UNRELEASED = /^ig\.ini$|^input\/(hydration\.json|cql\/|tests\/)|-draft\.json$/;

const CHANGE = {
  version: '1.1.0',
  title: 'Lower the daily target to 1200 mL',
  description:
    'Wards report that 1500 mL sets off reminders for patients who drink enough. (An invented reason.)',
};

const THREAD = {
  type: 'review',
  text: 'The target drops from 1500 mL to 1200 mL. Is that meant for every patient? (An invented comment.)',
  targets: ['#Library.content[0]:9-9'],
};

const REPLY = 'Yes. A ward can set another through the parameter. (An invented reply.)';

const sumOf = (reports: readonly ImportReport[]): ImportReport =>
  reports.reduce((sum, report) => ({
    created: sum.created + report.created,
    updated: sum.updated + report.updated,
    unchanged: sum.unchanged + report.unchanged,
    refused: [...sum.refused, ...report.refused],
    warnings: [...sum.warnings, ...report.warnings],
    ignored: [...sum.ignored, ...report.ignored],
  }));

/** Loads the invented guide, once, so that what a newcomer does to it is not undone by a restart. */
@Injectable()
export class Samples {
  constructor(
    private readonly markers: Markers,
    private readonly importer: Importer,
    private readonly pusher: Pusher,
    private readonly resolver: CanonicalResolver,
    private readonly comments: Comments,
    private readonly reviews: Reviews,
  ) {}

  async load(): Promise<ImportReport | undefined> {
    if (await this.markers.has('samples')) return undefined;
    // Were `admin` the drafts' last editor, the one token that a newcomer has could not approve them.
    const loader = systemUser('samples');
    const guide = await LocalGuide.at(inSamples());
    const released = guide.files
      .filter(({ name }) => !UNRELEASED.test(name))
      .map(({ path }) => path);
    // A push takes transactions of its own. Each of these steps does nothing if it has been done.
    const reports = [
      await this.importer.importPaths(
        loader,
        [inSamples('archived'), inSamples('orders'), ...released],
        { fhir: 'r4' },
      ),
      // Evidence has statistics only after R4.
      await this.importer.importPaths(loader, [inSamples('r5')], { fhir: 'r5' }),
    ];
    const push = await this.pusher.pushFolder(loader, guide, CHANGE);

    let report: ImportReport | undefined;
    await this.markers.once('samples', 'loaded', async () => {
      // The push has met as unchanged what the imports have created.
      report = sumOf([...reports, { ...push, unchanged: 0, ignored: [] }]);
      const draft = (await this.resolver.find(loader, 'r4', DRAFT))?.artifact;
      if (push.changeSet === null || draft === undefined) return;
      await this.reviews.submit(loader, { changeSet: String(push.changeSet) });
      const { id } = await this.comments.add(loader, draft, THREAD);
      await this.comments.add(loader, draft, { replyTo: id, text: REPLY });
      await this.comments.setResolved(loader, draft, id, true);
    });
    return report;
  }
}
