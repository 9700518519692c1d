import {
  isArchive,
  isInBuiltFolder,
  isSystemLitter,
  SNIFFED_BYTES,
} from '../../../fhir/files/file-kinds.js';
import type { Resource } from '../../../fhir/json.js';
import { peek, type Bytes } from '../../../fhir/text/byte-streams.js';
import type { Settings } from '../../../settings.js';
import type {
  FileItem,
  FileReader,
  IncomingFile,
  IncomingFiles,
  ReadOptions,
} from './file-reader.js';
import { HeldPairs } from './held-pairs.js';
import { Shelf, type Shelved } from './shelf.js';
import type { SourcePairing, SourcePairings, Whereabouts } from './source-pairings.js';

export interface FileSetOptions extends ReadOptions {
  /** No file is the source of another, so nothing need wait to be paired. */
  unpaired?: boolean | undefined;
  /** The files are those of an archive. */
  isArchived?: boolean | undefined;
}

export interface Location extends Whereabouts {
  origin: string | undefined;
  /** Where in its file, unless it is the whole file. */
  place: string | undefined;
  /** Rises in the order in which things were read, which is not that in which they are given. */
  order: number;
  /** The file is no FHIR, and the resource around its content is made up. */
  isMadeUp?: true | undefined;
}

export interface FoundResource {
  resource: Resource;
  notes?: string[];
  /** Set if the resource was made from a source file that no resource took. */
  madeFrom?: SourcePairing | undefined;
}

export type Found = { at: Location } & (
  | FoundResource
  | Exclude<FileItem, { resource: Resource }>
  /** It must be read before the next is asked for. */
  | { archive: IncomingFile }
  /** A built copy of a source file. */
  | { outranked: true }
);

type Head = Omit<IncomingFile, 'content'>;

const isMadeUp = (item: FileItem) => ('resource' in item ? item.isMadeUp : undefined);

/** Reads the files of one import as a whole: sources before built copies, and paired where they belong together. */
export class FileSetReader {
  /** The `order` of what was read last. */
  position = 0;
  /** Of files, and of resources that were held and are given out. */
  bytesRead = 0;

  constructor(
    private readonly reader: FileReader,
    private readonly pairings: SourcePairings,
    private readonly settings: Settings,
  ) {}

  async *read(files: IncomingFiles, options: FileSetOptions): AsyncGenerator<Found> {
    const shelf = new Shelf();
    const held = new HeldPairs<Location>(shelf, options.fhir, this.settings.maxBodyBytes);
    const copies: { head: Head; content: Shelved; isPacked: boolean }[] = [];
    try {
      for await (const { content: arriving, ...given } of files) {
        const head = { ...given, isBuiltCopy: given.isBuiltCopy ?? isInBuiltFolder(given.name) };
        const [start, content] = await peek(arriving, SNIFFED_BYTES);
        const isPacked = !options.isArchived && isArchive(head, start);
        if (head.isBuiltCopy) copies.push({ head, isPacked, content: await shelf.put(content) });
        else if (isPacked) yield { at: this.next(head), archive: { ...head, content } };
        else yield* this.readOrHold({ ...head, content }, options, held);
      }
      for (const { head, content, isPacked } of copies)
        if (!isPacked) yield* this.readOrHold({ ...head, content: content() }, options, held);
      yield* this.released(held, options);
      for (const { head, content, isPacked } of copies)
        if (isPacked) yield { at: this.next(head), archive: { ...head, content: content() } };
    } finally {
      await shelf.close();
    }
  }

  private async *readOrHold(
    file: IncomingFile,
    options: FileSetOptions,
    held: HeldPairs<Location>,
  ): AsyncGenerator<Found> {
    const madeFrom = isSystemLitter(file.name) ? undefined : this.pairings.ofFile(file.name);
    if (madeFrom && !options.unpaired) {
      await held.holdSource(madeFrom, file, this.next(file));
      return;
    }
    for await (const item of this.itemsIn(file, options)) {
      const at = { ...this.next(file, item.place), isMadeUp: isMadeUp(item) };
      if (!('resource' in item)) {
        yield { ...item, at };
        continue;
      }
      const pairing = options.unpaired ? undefined : this.pairings.ofResource(item.resource);
      if (pairing) await held.holdResource(pairing, item.resource, at);
      else yield { at, resource: item.resource, madeFrom };
    }
  }

  private async *released(held: HeldPairs<Location>, options: ReadOptions): AsyncGenerator<Found> {
    for await (const found of held.release()) {
      if ('size' in found) this.bytesRead += found.size;
      if (!('alone' in found)) yield found;
      else
        for await (const item of this.itemsIn(found.alone, options))
          yield { ...item, at: { ...found.at, isMadeUp: isMadeUp(item) }, madeFrom: found.pairing };
    }
  }

  private itemsIn(file: IncomingFile, options: ReadOptions): AsyncGenerator<FileItem> {
    return this.reader.read({ ...file, content: this.counted(file.content) }, options);
  }

  private async *counted(content: Bytes): AsyncGenerator<Buffer> {
    for await (const chunk of content) {
      this.bytesRead += chunk.length;
      yield chunk;
    }
  }

  private next({ name, origin, isBuiltCopy = false }: Head, place?: string): Location {
    return { file: name, origin, isBuiltCopy, place, order: ++this.position };
  }
}
