import { on } from 'node:events';
import { Readable } from 'node:stream';
import { Busboy, type BusboyFileStream } from '@fastify/busboy';
import type { Payload } from '../../../api/rest/exchange.js';
import { LimitExceeded, messageOf, Refusal, Unreadable } from '../../../fhir/errors.js';
import { isArchiveType } from '../../../fhir/files/file-kinds.js';
import { charsetOf, essenceOf, syntaxOf } from '../../../fhir/text/media-type.js';
import { MEGABYTE, type Settings } from '../../../settings.js';
import type { IncomingFile } from './file-reader.js';

const asRefusal = (error: unknown): Refusal =>
  error instanceof Refusal
    ? error
    : new Unreadable(`The multipart body cannot be read: ${messageOf(error)}.`);

const importLimitOf = ({ maxImportMb }: Pick<Settings, 'maxImportMb'>) => ({
  maxBytes: maxImportMb * MEGABYTE,
  refusal: () => new LimitExceeded('The import', `${maxImportMb} MB`, '--max-import-mb'),
});

async function* partsOf(
  payload: Payload,
  { maxImportMb, maxImportFiles }: Settings,
): AsyncGenerator<IncomingFile> {
  const source = Readable.from(payload.stream(importLimitOf({ maxImportMb })), {
    objectMode: false,
  });
  const open = new Set<Readable>();
  async function* contentOf(part: Readable) {
    try {
      yield* part as AsyncIterable<Buffer>;
      open.delete(part);
    } catch (error) {
      throw asRefusal(error);
    }
  }

  let count = 0;
  try {
    const parser = new Busboy({
      headers: { 'content-type': payload.contentType ?? '' },
      preservePath: true,
      isPartAFile: () => true,
    });
    parser.on('file', (_field, part) => open.add(part.on('error', () => undefined)));
    // A part that is being read would otherwise wait for ever on a body that broke off.
    parser.on('error', (error: Error) => open.forEach((part) => part.destroy(error)));
    source.on('error', (error) => parser.emit('error', error));
    const parts = on(parser, 'file', { close: ['finish'] }) as AsyncIterable<
      [string, BusboyFileStream, string | undefined]
    >;
    source.pipe(parser);
    for await (const [field, part, fileName] of parts) {
      if (++count > maxImportFiles)
        throw new LimitExceeded('The import', `${maxImportFiles} files`, '--max-import-files');
      // The command line names each part by a digest of the file's whole path, and escapes its name.
      // Only it knows which folders the user named, so it also marks the built copies.
      const [, origin, mark] = /^([0-9a-f]{64})(\.built)?$/.exec(field) ?? [];
      const isFromCommand = origin !== undefined;
      const name = isFromCommand ? decodeURIComponent(fileName ?? '') : (fileName ?? field);
      const isBuiltCopy = isFromCommand ? mark !== undefined : undefined;
      yield { name, origin, isBuiltCopy, content: contentOf(part) };
    }
  } catch (error) {
    throw asRefusal(error);
  } finally {
    source.destroy();
  }
}

/** The parts of a multipart body, as they arrive, or else the body as one file. */
export function uploadedFiles(
  payload: Payload,
  settings: Settings,
  name = 'request body',
): AsyncIterable<IncomingFile> | IncomingFile[] {
  const type = essenceOf(payload.contentType ?? '');
  if (type === 'multipart/form-data') return partsOf(payload, settings);
  if (isArchiveType(type))
    return [{ name, kind: 'archive', content: payload.stream(importLimitOf(settings)) }];
  const kind = type.endsWith('ndjson') ? 'ndjson' : syntaxOf(type);
  return [{ name, kind, charset: charsetOf(payload.contentType), content: payload.stream() }];
}
