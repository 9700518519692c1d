import { essenceOf } from '../text/media-type.js';

export const SNIFFED_BYTES = 512;

export const ARCHIVE_MEDIA_TYPE = 'application/tar+gzip';

export const isArchiveType = (mediaType: string): boolean =>
  /^application\/(tar\+gzip|(x-)?(gzip|gtar|tgz|compressed-tar))$/.test(essenceOf(mediaType));

export type FileKind = 'json' | 'ndjson' | 'xml' | 'cql' | 'archive';

const KINDS_BY_EXTENSION = new Map<string, FileKind>([
  ['json', 'json'],
  ['ndjson', 'ndjson'],
  ['jsonl', 'ndjson'],
  ['xml', 'xml'],
  ['cql', 'cql'],
  ['tgz', 'archive'],
]);

/** What a Mac or Windows leaves beside a person's files. */
export const isSystemLitter = (name: string): boolean =>
  /(^|[\\/])(\._[^\\/]*|\.DS_Store|Thumbs\.db|desktop\.ini)$|(^|[\\/])__MACOSX[\\/]/i.test(name);

/** Where the tools of a guide's repository keep built, cached and old copies of its sources. */
export const BUILT_FOLDERS: readonly string[] = [
  'bundles',
  'output',
  'temp',
  'input-cache',
  'template',
  'archived',
];

const SOURCE_FOLDERS = ['input', 'fsh-generated'];

const foldersOf = (path: string): string[] => path.split(/[\\/]/).slice(0, -1);

/** Below `input/`, a folder such as `template/` holds sources like any other. */
export const isInBuiltFolder = (path: string): boolean =>
  BUILT_FOLDERS.includes(
    foldersOf(path).find((it) => BUILT_FOLDERS.includes(it) || SOURCE_FOLDERS.includes(it)) ?? '',
  );

/** The path up to the last built folder in it. */
export function builtFolderOf(path: string): string {
  const folders = foldersOf(path);
  const last = folders.findLastIndex((it) => BUILT_FOLDERS.includes(it));
  return path.slice(0, folders.slice(0, last + 1).join('/').length);
}

export const kindByName = (name: string): FileKind | undefined =>
  /\.tar\.gz$/i.test(name)
    ? 'archive'
    : KINDS_BY_EXTENSION.get(/\.(\w+)$/.exec(name)?.[1]?.toLowerCase() ?? '');

/** Then no resource has to wait for a file that belongs in it. */
export const hasNoSourceFile = (files: readonly { name: string }[]): boolean =>
  !files.some(({ name }) => kindByName(name) === 'cql');

/** By its first sign, in any Unicode encoding. */
export function kindByContent(start: Buffer): FileKind | undefined {
  if (start[0] === 0x1f && start[1] === 0x8b) return 'archive';
  const first = /[^\s\0\xef\xbb\xbf\xfe\xff]/.exec(start.toString('latin1', 0, SNIFFED_BYTES))?.[0];
  if (first === '{' || first === '[') return 'json';
  return first === '<' ? 'xml' : undefined;
}

export const isArchive = (
  { name, kind }: { name: string; kind?: FileKind | undefined },
  start: Buffer,
): boolean =>
  !isSystemLitter(name) && (kindByContent(start) ?? kind ?? kindByName(name)) === 'archive';

export function mayBeImportable(name: string, start: Buffer): boolean {
  const sniffed = kindByContent(start);
  return kindByName(name) !== undefined || sniffed === 'json' || sniffed === 'xml';
}
