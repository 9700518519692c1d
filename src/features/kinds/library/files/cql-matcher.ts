// Import stores what others published, so it pairs more warily than the names alone would allow.
import { posix } from 'node:path';
import { asString, type Resource } from '../../../../fhir/json.js';
import type { FhirRelease } from '../../../../fhir/release.js';
import { withoutDraftSuffix } from '../../../../versioning/status.js';
import type {
  NotedResource,
  PairableSource,
  SourceMatcher,
  Whereabouts,
} from '../../../packaging/index.js';
import { digestOfText, elmIn, withoutElm, type CqlSource } from '../cql/cql-attachments.js';
import { readableCqlOf } from '../library-references.js';
import { cqlFileOf, type CqlFile } from './cql-file.js';
import { CqlFiles, placeholderIn, withCqlText } from './cql-pairing.js';

/** Without its text, so that an import of many holds little. */
interface KnownFile extends CqlFile {
  digest: string;
  source: PairableSource;
}

function agreeInVersion(
  library: Resource,
  embedded: CqlSource | undefined,
  file: CqlFile,
): boolean {
  const versions = [asString(library.version), embedded?.header.library?.version].flatMap((it) =>
    it ? [it, withoutDraftSuffix(it)] : [],
  );
  return file.version === undefined || versions.length === 0 || versions.includes(file.version);
}

function sharedFolders(one: string, other: string): number {
  const [steps, others] = [one, other].map((path) => posix.dirname(path).split('/')) as [
    string[],
    string[],
  ];
  const parting = steps.findIndex((step, index) => step !== others[index]);
  return parting === -1 ? steps.length : parting;
}

function best<T>(items: readonly T[], scoreOf: (item: T) => number): T[] {
  const top = items.reduce((most, item) => Math.max(most, scoreOf(item)), 0);
  return items.filter((item) => scoreOf(item) === top);
}

/** Finds the CQL file of each Library of one import. */
export class CqlMatcher implements SourceMatcher {
  private readonly files: KnownFile[] = [];
  private index: CqlFiles<KnownFile> | undefined;
  /** The digests of the CQL that Libraries hold already, and whether each is a built copy. */
  private readonly embedded = new Set<`${string} ${boolean}`>();
  private readonly fates = new Map<PairableSource, 'paired' | 'outranked'>();

  constructor(private readonly fhir: FhirRelease) {}

  async addSource(source: PairableSource): Promise<void> {
    const { text, ...file } = cqlFileOf(source.file, await source.loadText());
    // A copy, since a part of the text would keep all of it in memory.
    this.files.push({ ...structuredClone(file), text: '', digest: digestOfText(text), source });
  }

  addResource(library: Resource, { isBuiltCopy }: Whereabouts): void {
    const cql = readableCqlOf(library)?.cql;
    if (cql !== undefined) this.embedded.add(`${digestOfText(cql)} ${isBuiltCopy}`);
  }

  async pair(library: Resource, where: Whereabouts): Promise<NotedResource> {
    const path = where.file.replaceAll('\\', '/');
    const embedded = readableCqlOf(library);
    const named = (this.index ??= new CqlFiles(this.files)).filesFor(library, path);
    const own = embedded && digestOfText(embedded.cql);
    const fitting = named.filter(
      (file) =>
        file.digest === own ||
        placeholderIn(library) !== undefined ||
        agreeInVersion(library, embedded, file),
    );
    const preferred =
      where.isBuiltCopy && embedded
        ? fitting
        : best(fitting, ({ source }) => Number(!source.isBuiltCopy));
    const [chosen, ...others] = preferred.some(({ digest }) => digest === own)
      ? preferred.filter(({ digest }) => digest === own)
      : this.replacements(library, embedded, preferred, { ...where, file: path });
    const rival = others.find(({ digest }) => digest !== chosen?.digest);
    if (chosen !== undefined && rival !== undefined) {
      const note = `Its CQL could be ${chosen.path} or ${rival.path}, so neither is used. Import it with only one of them.`;
      return { resource: library, notes: [note] };
    }

    for (const { digest, source } of fitting) {
      if (digest === chosen?.digest) this.fates.set(source, 'paired');
      else if (source.isBuiltCopy && !where.isBuiltCopy && !this.fates.has(source))
        this.fates.set(source, 'outranked');
    }
    if (chosen === undefined || chosen.digest === own) return { resource: library, notes: [] };
    return this.withFile(library, chosen, embedded !== undefined);
  }

  fateOf(source: PairableSource): 'paired' | 'outranked' | 'alone' {
    return this.fates.get(source) ?? 'alone';
  }

  /** The files whose text is the most likely to be meant for a Library that holds none of them. */
  private replacements(
    library: Resource,
    embedded: CqlSource | undefined,
    fitting: readonly KnownFile[],
    { file: path, isBuiltCopy }: Whereabouts,
  ): KnownFile[] {
    // Embedded CQL gives way neither to another Library's, nor across the edge of a built folder.
    const allowed = fitting.filter(
      ({ digest, source }) =>
        embedded === undefined ||
        (!this.embedded.has(`${digest} ${isBuiltCopy}`) && source.isBuiltCopy === isBuiltCopy),
    );
    const agreeing = best(allowed, (file) => Number(agreeInVersion(library, embedded, file)));
    return best(agreeing, (file) => sharedFolders(file.path, path));
  }

  private async withFile(
    library: Resource,
    { path, source }: KnownFile,
    hadCql: boolean,
  ): Promise<NotedResource> {
    const { text } = cqlFileOf(path, await source.loadText());
    const resource = withCqlText(library, text, this.fhir);
    if (!hadCql) return { resource, notes: [] };
    const replaced = `The CQL in ${path} replaces other CQL that the Library held.`;
    if (elmIn(resource).length === 0) return { resource, notes: [replaced] };
    return {
      resource: withoutElm(resource),
      notes: [
        `${replaced} Its ELM was of that other CQL, and is left out. $compile makes it anew.`,
      ],
    };
  }
}
