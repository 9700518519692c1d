// Joins the CQL files of a guide's folder to its Libraries.
import { posix } from 'node:path';
import { Refusal } from '../../../../fhir/errors.js';
import type { ImportReport } from '../../../../fhir/files/import-report.js';
import { quoted } from '../../../../fhir/finding.js';
import { groupedBy } from '../../../../fhir/grouping.js';
import { asString, objectsIn, withoutUndefined, type JsonObject } from '../../../../fhir/json.js';
import { parseJson } from '../../../../fhir/json-parser.js';
import { decodeText } from '../../../../fhir/text/text.js';
import { withoutDraftSuffix } from '../../../../versioning/status.js';
import {
  filledIn,
  isUnderBase,
  leavesFolder,
  noteOn,
  type GuideFile,
  type GuideIdentity,
  type GuideItem,
} from '../../../guides/index.js';
import { cqlOptionsInFile, withCqlOptions, type CqlOptions } from '../cql/cql-options.js';
import { readableCqlOf } from '../library-references.js';
import { cqlFileOf, isCqlFile, libraryFor, LOGIC_LIBRARY, type CqlFile } from './cql-file.js';
import { CqlFiles, loadedBy, pathOfUrl, placeholderIn, withCqlText } from './cql-pairing.js';

const isOptionsFile = (path: string): boolean => posix.basename(path) === 'cql-options.json';

export const isLibrarySource = (path: string): boolean => isCqlFile(path) || isOptionsFile(path);

/** A Library may have the IG Publisher load a ModelInfo too. That file has been read as a Library of its own. */
function withModelsLoaded(items: readonly GuideItem[]): GuideItem[] {
  const libraries = items.filter(({ resource }) => resource.resourceType === 'Library');
  const byFileName = new Map(libraries.map((item) => [posix.basename(item.file), item]));
  const loaded = new Set<GuideItem>();
  function load(attachment: JsonObject): JsonObject {
    const model = byFileName.get(loadedBy(attachment) ?? '');
    const [content] = objectsIn(model?.resource.content);
    if (model === undefined || content?.data === undefined) return attachment;
    loaded.add(model);
    return withoutUndefined({ ...attachment, id: undefined, ...content });
  }
  const isLoading = ({ resource }: GuideItem) =>
    resource.resourceType === 'Library' && objectsIn(resource.content).some(loadedBy);
  return items
    .map((item) =>
      isLoading(item)
        ? {
            ...item,
            resource: { ...item.resource, content: objectsIn(item.resource.content).map(load) },
          }
        : item,
    )
    .filter((item) => !loaded.has(item));
}

class LibraryAssembly {
  private readonly cqlFiles: CqlFile[] = [];
  private readonly optionsByFolder = new Map<string, CqlOptions>();

  constructor(
    files: readonly GuideFile[],
    private readonly guide: GuideIdentity,
    private readonly report: ImportReport,
    maxDepth: number,
  ) {
    for (const { path, bytes } of files) {
      try {
        const text = decodeText(bytes);
        if (isCqlFile(path)) this.cqlFiles.push(cqlFileOf(path, text));
        else
          this.optionsByFolder.set(
            posix.dirname(path),
            cqlOptionsInFile(parseJson(text, { maxDepth })),
          );
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        report.refused.push({ file: path, reason: error.message });
      }
    }
    for (const [name, [first, ...others]] of groupedBy(this.cqlFiles, (file) => file.name))
      for (const { path } of others)
        report.refused.push({
          file: path,
          reason: `${first?.path ?? ''} is the library ${name} too. Rename or remove one of the two.`,
        });
  }

  assemble(read: readonly GuideItem[]): GuideItem[] {
    const items = withModelsLoaded(read);
    const files = new CqlFiles(this.cqlFiles);
    const libraries = items.filter(({ resource }) => resource.resourceType === 'Library');
    const claims = groupedBy(libraries, ({ resource, file }) => files.filesFor(resource, file)[0]);
    const fileOf = new Map<GuideItem, CqlFile>();
    for (const file of this.cqlFiles)
      for (const item of this.ownersOf(file, claims.get(file) ?? [])) fileOf.set(item, file);

    const paired = new Set(fileOf.values());
    return [
      ...items.map((item) =>
        item.resource.resourceType === 'Library' ? this.completed(item, fileOf.get(item)) : item,
      ),
      ...this.cqlFiles
        .filter((file) => !paired.has(file))
        .map((file) => this.completed(this.madeFor(file), file)),
    ];
  }

  /** Of several versions of a Library, the file belongs to the one that it names. Someone else's keeps its version. */
  private ownersOf({ version }: CqlFile, claimants: readonly GuideItem[]): readonly GuideItem[] {
    const exact = claimants.filter(
      ({ resource }) => (resource.version ?? version) === (version ?? resource.version),
    );
    const isWaiting = ({ resource }: GuideItem) =>
      isUnderBase(resource, this.guide.base) || placeholderIn(resource) !== undefined;
    return exact.length > 0 ? exact : claimants.filter(isWaiting).slice(-1);
  }

  private madeFor(file: CqlFile): GuideItem {
    const { base, fhir, definition } = this.guide;
    const { title, ...resource } = libraryFor(file, base, fhir);
    const publisher =
      definition?.resource.publisher ?? (URL.canParse(base) ? new URL(base).host || base : base);
    const described = { title, description: `The CQL library ${file.name}.`, publisher };
    return filledIn({ file: file.path, resource, filled: [], isOutdated: true }, described, fhir);
  }

  private completed(item: GuideItem, file: CqlFile | undefined): GuideItem {
    const { base, fhir } = this.guide;
    this.checkPointer(item, file);
    const isOwn = isUnderBase(item.resource, base);
    let resource = file ? withCqlText(item.resource, file.text, fhir) : item.resource;
    const options = file && this.optionsFor(file.path);
    if (options && (isOwn || resource !== item.resource))
      resource = withCqlOptions(resource, options);
    const isOutdated = item.isOutdated || resource !== item.resource;
    const joined = { ...item, resource, textFile: file?.path, isOutdated };

    const { name, version } = readableCqlOf(resource)?.header.library ?? {};
    if (!isOwn || name === undefined) return joined;
    const notes: string[] = [];
    if (name !== (readableCqlOf(item.resource)?.header.library?.name ?? name))
      notes.push('It embeds the CQL of another library. Its file is taken in its place.');
    // Tooling copies the version from the CQL, and may not have run since that was raised.
    if (
      file &&
      version &&
      withoutDraftSuffix(asString(resource.version) ?? version) !== withoutDraftSuffix(version)
    ) {
      notes.push('Its CQL gives another version, which is taken in place of its own.');
      joined.resource = { ...resource, version };
    }
    return filledIn(
      { ...joined, notes },
      { name, version: version || undefined, type: LOGIC_LIBRARY },
      fhir,
    );
  }

  private checkPointer(item: GuideItem, file: CqlFile | undefined): void {
    const refuse = (reason: string) => this.report.refused.push(noteOn(item, reason));
    const astray = objectsIn(item.resource.content).find((it) =>
      leavesFolder(pathOfUrl(it, item.file) ?? '.'),
    );
    const placeholder = file ? undefined : placeholderIn(item.resource);
    if (astray !== undefined)
      refuse(
        `Its content.url, ${quoted(asString(astray.url) ?? '')}, leads out of the folder. Move that file into input/, and mend the url.`,
      );
    else if (placeholder !== undefined)
      refuse(
        `Its CQL is to come from ${quoted(placeholder)}, which is not among the sources. Put that file in input/cql/.`,
      );
  }

  /** Those of its own folder, or else of the nearest above it. */
  private optionsFor(path: string): CqlOptions | undefined {
    const folder = posix.dirname(path);
    return (
      this.optionsByFolder.get(folder) ?? (folder === '.' ? undefined : this.optionsFor(folder))
    );
  }
}

export const assembleLibraries = (
  items: readonly GuideItem[],
  files: readonly GuideFile[],
  guide: GuideIdentity,
  report: ImportReport,
  maxDepth: number,
): GuideItem[] => new LibraryAssembly(files, guide, report, maxDepth).assemble(items);
