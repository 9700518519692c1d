import { buffer } from 'node:stream/consumers';
import { Refusal } from '../../../fhir/errors.js';
import { jsonBytes, type Resource } from '../../../fhir/json.js';
import { parseStored } from '../../../fhir/stored-json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { collect, tooLarge } from '../../../fhir/text/byte-streams.js';
import { decodeText } from '../../../fhir/text/text.js';
import type { IncomingFile } from './file-reader.js';
import type { Shelf, Shelved } from './shelf.js';
import type {
  NotedResource,
  PairableSource,
  SourceMatcher,
  SourcePairing,
  Whereabouts,
} from './source-pairings.js';

interface Held<At> {
  at: At;
  matcher: SourceMatcher;
  content: Shelved;
}

interface HeldSource<At> extends Held<At> {
  pairing: SourcePairing;
  source: PairableSource;
  head: Omit<IncomingFile, 'content'>;
}

export type Released<At> = { at: At } & (
  | (NotedResource & { size: number })
  | { alone: IncomingFile; pairing: SourcePairing }
  | { outranked: true }
);

const loaded = async ({ content }: Held<unknown>): Promise<[Resource, number]> => {
  const bytes = await buffer(content() as AsyncIterable<Buffer>);
  return [parseStored(bytes), bytes.length];
};

/** Resources and source files that wait until all of their import has arrived, to be paired. */
export class HeldPairs<At extends Whereabouts> {
  private readonly matchers = new Map<SourcePairing, SourceMatcher>();
  private readonly resources: Held<At>[] = [];
  private readonly sources: HeldSource<At>[] = [];

  constructor(
    private readonly shelf: Shelf,
    private readonly fhir: FhirRelease,
    private readonly maxSourceBytes: number,
  ) {}

  async holdResource(pairing: SourcePairing, resource: Resource, at: At): Promise<void> {
    const matcher = this.matcherOf(pairing);
    matcher.addResource(resource, at);
    this.resources.push({ at, matcher, content: await this.shelf.put([jsonBytes(resource)]) });
  }

  async holdSource(pairing: SourcePairing, file: IncomingFile, at: At): Promise<void> {
    const { content: arriving, ...head } = file;
    const [matcher, content] = [this.matcherOf(pairing), await this.shelf.put(arriving)];
    const loadText = async () => {
      const bytes = await collect(content(), this.maxSourceBytes);
      if (bytes === undefined) throw tooLarge('The file', this.maxSourceBytes);
      return decodeText(bytes, head.charset);
    };
    const source = { file: at.file, isBuiltCopy: at.isBuiltCopy, loadText };
    this.sources.push({ at, matcher, content, pairing, source, head });
    try {
      await matcher.addSource(source);
    } catch (error) {
      // It stays alone, and reading it then gives the reason.
      if (!(error instanceof Refusal)) throw error;
    }
  }

  /** Each resource with its source in it, and each source that none took. Built copies come last. */
  async *release(): AsyncGenerator<Released<At>> {
    const [ofSources, ofCopies] = [false, true].map((isBuiltCopy) =>
      this.resources.filter(({ at }) => at.isBuiltCopy === isBuiltCopy),
    ) as [Held<At>[], Held<At>[]];
    for (const held of ofSources) yield await this.paired(held);
    // A source file is not alone if only a built copy of its resource came with it.
    for (const held of ofCopies) await this.paired(held);
    yield* this.unpaired(false);
    for (const held of ofCopies) yield await this.paired(held);
    yield* this.unpaired(true);
  }

  private async paired(held: Held<At>): Promise<Released<At>> {
    const [resource, size] = await loaded(held);
    return { at: held.at, size, ...(await held.matcher.pair(resource, held.at)) };
  }

  private *unpaired(isBuiltCopy: boolean): Generator<Released<At>> {
    for (const { at, matcher, content, pairing, source, head } of this.sources) {
      if (at.isBuiltCopy !== isBuiltCopy) continue;
      const fate = matcher.fateOf(source);
      if (fate === 'outranked') yield { at, outranked: true };
      if (fate === 'alone') yield { at, pairing, alone: { ...head, content: content() } };
    }
  }

  private matcherOf(pairing: SourcePairing): SourceMatcher {
    const matcher = this.matchers.get(pairing) ?? pairing.newMatcher(this.fhir);
    this.matchers.set(pairing, matcher);
    return matcher;
  }
}
