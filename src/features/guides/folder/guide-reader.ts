import { posix } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { definitionsOf } from '../../../fhir/definitions.js';
import { InvalidResource } from '../../../fhir/errors.js';
import type { ImportReport } from '../../../fhir/files/import-report.js';
import type { Finding } from '../../../fhir/finding.js';
import { isResource, objectsIn, type JsonObject, type Resource } from '../../../fhir/json.js';
import { outlineOfJson } from '../../../fhir/other-versions/outline.js';
import { unservedVersionOf } from '../../../fhir/other-versions/unserved-version.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { checkStructure, isUnreadable } from '../../../fhir/structure-check.js';
import { collect, tooLarge } from '../../../fhir/text/byte-streams.js';
import { Settings } from '../../../settings.js';
import { compareBytes } from '../../../versioning/comparisons.js';
import { FileReader, hintAtOtherReleases, type IncomingFiles } from '../../packaging/index.js';
import { noteOn, type Guide, type GuideFile, type GuideItem } from '../guide.js';
import { GuideKinds } from '../guide-kinds.js';
import { CaseFileReader, type ReceivedFiles } from './cases/case-files.js';
import { sortTestFiles } from './cases/case-folders.js';
import { readCases } from './cases/guide-cases.js';
import { FileFault } from './file-fault.js';
import { identifyGuide, locateGuide, type FolderOptions } from './guide-finder.js';
import { listItems } from './item-list.js';
import { isFsh, Layout, leavesFolder, passedOver } from './layout.js';

function whyUnreadable(resource: Resource, fhir: FhirRelease, faults: Finding[]): string {
  const refusal = new InvalidResource([...unservedVersionOf(outlineOfJson(resource)), ...faults]);
  return refusal.message + hintAtOtherReleases(refusal, fhir, () => resource);
}

/** Reads the files of a folder as the IG Publisher would. It looks at nothing that is stored. */
@Injectable()
export class GuideReader {
  constructor(
    private readonly reader: FileReader,
    private readonly kinds: GuideKinds,
    private readonly settings: Settings,
  ) {}

  /** Nothing if anything is refused, since a guide is not to be released with a part missing. */
  async read(
    incoming: IncomingFiles,
    options: FolderOptions,
    report: ImportReport,
  ): Promise<Guide | undefined> {
    try {
      const guide = await this.guideIn(await this.received(incoming), options, report);
      return report.refused.length === 0 ? guide : undefined;
    } catch (error) {
      if (!(error instanceof FileFault)) throw error;
      // A file that could not be read has been named with its cause.
      if (!report.refused.some(({ file }) => file === error.file))
        report.refused.push({ file: error.file, reason: error.reason });
      return undefined;
    }
  }

  /** It reads every file to its end, so that a client that is still sending gets the answer. */
  private async received(incoming: IncomingFiles): Promise<ReceivedFiles> {
    const { maxBodyBytes } = this.settings;
    const files = new Map<string, Buffer | { refused: string }>();
    let fault: FileFault | undefined;
    for await (const { name, content } of incoming) {
      const [path, bytes] = [
        posix.normalize(name.replaceAll('\\', '/')),
        await collect(content, maxBodyBytes),
      ];
      if (leavesFolder(path))
        fault ??= new FileFault(name, "Name each file by its path in the guide's folder.");
      else if (files.has(path)) fault ??= new FileFault(name, 'It was sent twice.');
      else files.set(path, bytes ?? { refused: tooLarge('The file', maxBodyBytes).message });
    }
    if (fault !== undefined) throw fault;
    return new Map([...files].sort(([a], [b]) => compareBytes(a, b)));
  }

  private async guideIn(
    received: ReceivedFiles,
    options: FolderOptions,
    report: ImportReport,
  ): Promise<Guide> {
    const paths = [...received.keys()];
    const layout = Layout.of(paths.map((path) => path.replace(/\/.*/s, '')));
    const all = [...received].flatMap(([path, bytes]) => {
      if (Buffer.isBuffer(bytes)) return { path, bytes };
      if (layout.isTestFile(path)) return [];
      throw new FileFault(path, bytes.refused);
    });
    report.ignored.push(
      ...passedOver(all.flatMap(({ path }) => layout.builtFolderOf(posix.dirname(path)) ?? [])),
    );
    const location = locateGuide(
      all.filter(({ path }) => !isFsh(path) || layout.isSource(path)),
      options,
      report,
    );
    const sources = all.filter(
      ({ path }) => path === location.path || (layout.isSource(path) && !isFsh(path)),
    );

    let items: GuideItem[] = [];
    const isOfKind = ({ path }: GuideFile) => this.kinds.all.some((kind) => kind.reads(path));
    for (const file of sources.filter((it) => !isOfKind(it)))
      items.push(...(await this.itemsIn(file, location.fhir, report)));

    const identity = identifyGuide(items, location, options, report);
    for (const kind of this.kinds.all)
      items = kind.assemble(
        items,
        sources.filter(({ path }) => kind.reads(path)),
        identity,
        report,
      );
    const guide = listItems(items, identity, report);
    if (guide.items.length === 0 && report.refused.length === 0)
      throw new FileFault(
        '.',
        "This folder holds no FHIR resource and no CQL. Give a guide's folder.",
      );
    const reader = new CaseFileReader(this.reader, received, guide.fhir);
    const cases = await readCases(sortTestFiles(paths, layout), guide.items, reader, report);
    return { ...guide, cases };
  }

  private async itemsIn(
    { path: file, bytes }: GuideFile,
    fhir: FhirRelease,
    report: ImportReport,
  ): Promise<GuideItem[]> {
    const isArtifactEntry = ({ resource }: JsonObject) =>
      isResource(resource) && definitionsOf(fhir).isCanonicalType(resource.resourceType);
    // A Bundle that carries no artifact is an example.
    const keepsWhole = ({ entry }: Resource) => !objectsIn(entry).some(isArtifactEntry);

    const items: GuideItem[] = [];
    for await (const reading of this.reader.read(
      { name: file, content: [bytes] },
      { fhir, keepsWhole },
    )) {
      const at = { file, place: reading.place };
      if ('refused' in reading) report.refused.push(noteOn(at, reading.refused));
      else if ('ignored' in reading) report.ignored.push(noteOn(at, reading.ignored));
      else if ('warning' in reading) report.warnings.push(noteOn(at, reading.warning));
      else {
        const { resource } = reading;
        const faults = checkStructure({ ...resource, id: undefined }, fhir).filter(isUnreadable);
        if (faults.length === 0) items.push({ ...at, resource, filled: [] });
        else report.refused.push(noteOn(at, whyUnreadable(resource, fhir, faults)));
      }
      await nextTurn();
    }
    return items;
  }
}
