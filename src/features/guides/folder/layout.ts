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

/** Where a path is among a guide's tests. */
export interface TestPlace {
  /** The folder that has a folder for each artifact, such as `input/tests/measure`. */
  root: string;
  /** If the root says so. */
  type: 'Library' | 'Measure' | undefined;
  /** Below the root: the artifact's name, the case's name, and so on. */
  steps: string[];
}

const TYPES_BY_FOLDER = { library: 'Library', measure: 'Measure' } as const;

const isHiddenFolder = (folder: string): boolean =>
  /(^|\/)(\.|(node_modules|__MACOSX)(\/|$))/.test(folder);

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
    if (index < 0) return undefined;
    const built = steps.slice(0, index + 1).join('/');
    // A test case may have any name.
    return (this.testPlaceOf(built)?.steps.length ?? 0) > 1 ? undefined : built;
  }

  testPlaceOf(path: string): TestPlace | undefined {
    const pattern = this.isOfPublisher
      ? /^input\/tests(?:\/(library|measure))?(?=\/|$)/i
      : /^tests(?:\/([Ll]ibrary|[Mm]easure))?(?=\/|$)/;
    const [root, folder] = pattern.exec(path) ?? [];
    if (root === undefined) return undefined;
    const type = folder?.toLowerCase() as keyof typeof TYPES_BY_FOLDER | undefined;
    const steps = path.slice(root.length).split('/').slice(1);
    return { root, type: type && TYPES_BY_FOLDER[type], steps };
  }

  /** Whether test cases may be in a folder, or below it. Editors write their runs to `results/`. */
  mayHoldTests(folder: string): boolean {
    const place = this.testPlaceOf(folder);
    if (place === undefined || isHiddenFolder(folder) || this.builtFolderOf(folder)) return false;
    return place.type !== undefined || place.steps[0]?.toLowerCase() !== 'results';
  }

  isTestFile(path: string): boolean {
    return (
      ['json', 'ndjson', 'xml'].includes(kindByName(path) ?? '') &&
      !posix.basename(path).startsWith('.') &&
      this.mayHoldTests(posix.dirname(path))
    );
  }

  /** Whether sources may be in a folder, or below it. */
  mayHoldSources(folder: string): boolean {
    if (folder === '.') return !this.isOfPublisher;
    if (isHiddenFolder(folder) || this.builtFolderOf(folder)) return false;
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
