// Which files of a guide's repository are read. Paths are relative to it, with `/` between their steps.
import { posix } from 'node:path';
import { BUILT_FOLDERS, isSystemLitter, kindByName } from '../../../fhir/files/file-kinds.js';
import type { FileNote } from '../../../fhir/files/note-groups.js';

export const IG_INI = 'ig.ini';
export const SUSHI_CONFIGS = ['sushi-config.yaml', 'sushi-config.yml'];
export const SUSHI_OUTPUT = 'fsh-generated/resources';

/** Test data and the pages of the website. FHIR in them is no content of the guide. */
const NOT_CONTENT =
  /^input\/(tests|pagecontent|pages|intro-notes|includes|images|images-source|data)(\/|$)/i;

export const isFsh = (path: string): boolean => /\.fsh$/i.test(path);

export const isConfiguration = (path: string): boolean =>
  path === IG_INI || SUSHI_CONFIGS.includes(path);

/** Whether a path, such as one that a file names, leads out of the folder. */
export const leavesFolder = (path: string): boolean =>
  /^(\.\.(\/|$)|\/|[a-z]:)/i.test(posix.normalize(path));

export class Layout {
  /** Without the IG Publisher's layout, every folder but that of test data may hold sources. */
  constructor(private readonly isOfPublisher: boolean) {}

  /** By the names at the top of the folder. */
  static of(names: readonly string[]): Layout {
    return new Layout(
      names.some((name) => isConfiguration(name) || name === 'input' || name === 'fsh-generated'),
    );
  }

  /** The folder of built or cached copies that a folder is, or is in. */
  builtFolderOf(folder: string): string | undefined {
    const steps = folder.split('/');
    const index = steps.findIndex((step) => BUILT_FOLDERS.includes(step));
    return index < 0 ? undefined : steps.slice(0, index + 1).join('/');
  }

  /** Whether sources may be in a folder, or below it. */
  mayHoldSources(folder: string): boolean {
    if (folder === '.') return !this.isOfPublisher;
    if (/(^|\/)(\.|(node_modules|__MACOSX)(\/|$))/.test(folder) || this.builtFolderOf(folder))
      return false;
    if (!this.isOfPublisher) return !/^tests(\/|$)/.test(folder);
    return (
      /^(input(\/|$)|fsh-generated(\/resources(\/|$)|$))/.test(folder) && !NOT_CONTENT.test(folder)
    );
  }

  isSource(path: string): boolean {
    const isReadable = (kindByName(path) ?? 'archive') !== 'archive' || isFsh(path);
    const isHidden = posix.basename(path).startsWith('.');
    return (
      isReadable && !isHidden && !isSystemLitter(path) && this.mayHoldSources(posix.dirname(path))
    );
  }
}

export const passedOver = (builtFolders: Iterable<string>): FileNote[] => {
  const file = [...new Set(builtFolders)].map((folder) => `${folder}/`).join(', ');
  return file === '' ? [] : [{ file, reason: 'Built and cached copies are passed over.' }];
};
