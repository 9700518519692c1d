import { Injectable } from '@nestjs/common';
import { isPackagedCase } from '../../../core/evaluation/test-case.js';
import { InvalidResource, NotSupported, Refusal, Unreadable } from '../../../fhir/errors.js';
import {
  isSystemLitter,
  kindByContent,
  kindByName,
  SNIFFED_BYTES,
  type FileKind,
} from '../../../fhir/files/file-kinds.js';
import type { Finding } from '../../../fhir/finding.js';
import { parseJson } from '../../../fhir/json-parser.js';
import { isResource, objectsIn, type Json, type Resource } from '../../../fhir/json.js';
import { findingsIn } from '../../../fhir/outcome.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { collect, linesOf, peek, tooLarge, type Bytes } from '../../../fhir/text/byte-streams.js';
import { decodeText, unicodeEncodingOf } from '../../../fhir/text/text.js';
import { parseXml } from '../../../fhir/xml/parse.js';
import { rootElementOf } from '../../../fhir/xml/root-element.js';
import { Settings } from '../../../settings.js';
import { isPackageOutcome } from '../export/package-outcome.js';
import { hintAtOtherReleases } from '../import/other-fhir-versions.js';
import { SourceFormats } from './source-formats.js';

const FHIR_NAMESPACE = 'http://hl7.org/fhir';
const OPENED_BUNDLES = new Set<unknown>(['transaction', 'batch', 'collection', 'searchset']);

export interface IncomingFile {
  name: string;
  /** The same for the same file in a later import. */
  origin?: string | undefined;
  /** Left out, it follows from the folders in `name`. */
  isBuiltCopy?: boolean | undefined;
  /** When a Content-Type has said so. */
  kind?: FileKind | undefined;
  charset?: string | undefined;
  content: Bytes;
}

export type IncomingFiles = AsyncIterable<IncomingFile> | Iterable<IncomingFile>;

export interface ReadOptions {
  fhir: FhirRelease;
  base?: string | undefined;
  asReleased?: boolean | undefined;
  /** Whether a file's Bundle is content itself, and so is not opened. */
  keepsWhole?: ((resource: Resource) => boolean) | undefined;
  /** No Bundle is opened, not even one in a list or on a line. */
  keepsBundles?: boolean | undefined;
}

/** `place` is where in its file a resource is, unless it is the whole file. */
export type FileItem = { place?: string | undefined } &
  /** It is made up if the file is no FHIR, and is only the resource's content. */
  (
    | { resource: Resource; isMadeUp?: true }
    | { refused: string; findings?: readonly Finding[] }
    | { ignored: string }
    | { warning: string }
  );

const NOT_FHIR = { ignored: 'It is not FHIR.' };
const EMPTY = 'The file is empty.';

/** The resources in a value: itself, or the entries of a Bundle that only carries them. */
function* opened(
  json: Json | undefined,
  options: ReadOptions,
  place?: string,
): Generator<FileItem> {
  const within = (part: string) => (place === undefined ? part : `${place}, ${part}`);
  if (Array.isArray(json)) {
    for (const [index, item] of json.entries())
      yield* opened(item, options, within(`item ${index + 1}`));
  } else if (!isResource(json)) {
    yield { place, refused: 'A resource must be an object with a resourceType.' };
  } else if (options.keepsBundles) {
    yield { place, resource: json };
  } else if (isPackagedCase(json)) {
    yield { place, ignored: "It is a test case. Push reads those, from a guide's input/tests/." };
  } else if (isPackageOutcome(json)) {
    const texts = findingsIn(objectsIn(json.contained)[0] ?? json).map(({ message }) => message);
    if (texts.length > 0)
      yield { place, warning: `The server that made this package reported: ${texts.join(' ')}` };
  } else if (
    json.resourceType !== 'Bundle' ||
    !OPENED_BUNDLES.has(json.type) ||
    !Array.isArray(json.entry ?? [])
  ) {
    yield { place, resource: json };
  } else {
    const entries = objectsIn(json.entry);
    if (entries.length === 0) yield { place, ignored: 'The Bundle has no entries.' };
    for (const [index, entry] of entries.entries()) {
      const at = within(`Bundle.entry[${index}]`);
      if (entry.resource === undefined) yield { place: at, ignored: 'The entry has no resource.' };
      else if (objectsIn(entry.search)[0]?.mode !== 'outcome')
        yield* opened(entry.resource, options, at);
    }
  }
}

const contentOfFile = (json: Json | undefined, options: ReadOptions): Iterable<FileItem> =>
  isResource(json) && options.keepsWhole?.(json) ? [{ resource: json }] : opened(json, options);

function* orRefused(read: () => Iterable<FileItem>, place?: string): Generator<FileItem> {
  try {
    yield* read();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    yield { place, refused: error.message };
  }
}

/** Finds the resources in a file of any kind that import takes. It always reads the file to its end. */
@Injectable()
export class FileReader {
  constructor(
    private readonly formats: SourceFormats,
    private readonly settings: Settings,
  ) {}

  async *read(file: IncomingFile, options: ReadOptions): AsyncGenerator<FileItem> {
    const { maxBodyBytes } = this.settings;
    const [start, content] = await peek(file.content, SNIFFED_BYTES);
    const named = file.kind ?? kindByName(file.name);
    const kind = named === 'ndjson' || named === 'cql' ? named : (kindByContent(start) ?? named);
    if (kind === undefined || isSystemLitter(file.name)) {
      await collect(content, 0);
      yield NOT_FHIR;
    } else if (kind === 'ndjson' && (unicodeEncodingOf(start) ?? 'utf-8') === 'utf-8') {
      yield* this.readLines(content, file.charset, options);
    } else {
      const bytes = await collect(content, maxBodyBytes);
      // A file that only happens to begin with "{" or "<" is not blamed for being no JSON or XML.
      const isMeant =
        named !== undefined ||
        /resourceType|hl7\.org\/fhir"/.test(start.toString('latin1').replaceAll('\0', ''));
      const readings = orRefused(() => {
        if (bytes === undefined) throw tooLarge('The file', maxBodyBytes);
        return this.readWhole(file, kind, bytes, options);
      });
      for (const reading of readings)
        yield 'refused' in reading && !isMeant && !reading.place ? NOT_FHIR : reading;
    }
  }

  private async *readLines(
    content: Bytes,
    charset: string | undefined,
    options: ReadOptions,
  ): AsyncGenerator<FileItem> {
    let [number, isEmpty] = [0, true];
    for await (const line of linesOf(content, this.settings.maxBodyBytes)) {
      number++;
      const items = orRefused(() => {
        if (line === undefined) throw tooLarge('The line', this.settings.maxBodyBytes);
        return this.readLine(decodeText(line, charset), number, options);
      }, `line ${number}`);
      for (const item of items) {
        isEmpty = false;
        yield item;
      }
    }
    if (isEmpty) yield { refused: EMPTY };
  }

  private readLine(line: string, number: number, options: ReadOptions): Iterable<FileItem> {
    if (line.trim() === '') return [];
    return opened(
      parseJson(line, { maxDepth: this.settings.maxDepth, firstLine: number }),
      options,
      `line ${number}`,
    );
  }

  private *readWhole(
    { name, charset }: IncomingFile,
    kind: FileKind,
    bytes: Buffer,
    options: ReadOptions,
  ): Generator<FileItem> {
    const { fhir, base, asReleased } = options;
    if (kind === 'archive') throw new NotSupported('An archive inside an archive is not opened.');
    const text = decodeText(bytes, charset);
    if (text.trim() === '') throw new Unreadable(EMPTY);
    if (
      kind === 'ndjson' ||
      (kind === 'json' && /^\s*\{.*\}\s*[\r\n]\s*\{/.test(text.slice(0, 1 << 20)))
    ) {
      for (const [index, line] of text.split(/\r\n?|\n/).entries())
        yield* orRefused(() => this.readLine(line, index + 1, options), `line ${index + 1}`);
      return;
    }
    const json =
      kind === 'json' ? parseJson(text, { maxDepth: this.settings.maxDepth }) : undefined;
    const xmlRoot = kind === 'xml' ? rootElementOf(text) : undefined;
    if (isResource(json) || (Array.isArray(json) && json.some(isResource))) {
      yield* contentOfFile(json, options);
    } else if (kind === 'xml' && (xmlRoot === undefined || xmlRoot.namespace === FHIR_NAMESPACE)) {
      yield* this.readXml(text, options);
    } else {
      const status = asReleased ? 'active' : 'draft';
      const resource = this.formats.read({ name, bytes, text, json, xmlRoot, fhir, base, status });
      yield resource === undefined ? NOT_FHIR : { resource, isMadeUp: true };
    }
  }

  private readXml(text: string, options: ReadOptions): Iterable<FileItem> {
    const { fhir } = options;
    const readAs = (release: FhirRelease) =>
      parseXml(text, release, { maxDepth: this.settings.maxDepth });
    try {
      return contentOfFile(readAs(fhir), options);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const refused = error.message + hintAtOtherReleases(error, fhir, readAs);
      return [
        error instanceof InvalidResource ? { refused, findings: error.findings } : { refused },
      ];
    }
  }
}
