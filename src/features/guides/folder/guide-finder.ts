import { baseOf } from '../../../core/binding/graph/targets.js';
import type { ImportReport } from '../../../fhir/files/import-report.js';
import { quoted } from '../../../fhir/finding.js';
import { asString } from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { decodeText } from '../../../fhir/text/text.js';
import { releaseOf } from '../../packaging/index.js';
import {
  isUnderBase,
  noteOn,
  urlOf,
  versionOf,
  type GuideFile,
  type GuideIdentity,
  type GuideItem,
} from '../guide.js';
import { FileFault, inFile } from './file-fault.js';
import { readIgIni } from './ig-ini.js';
import { IG_INI, isFsh, SUSHI_CONFIGS, SUSHI_OUTPUT } from './layout.js';
import { guideOfSushiConfig } from './sushi-config.js';

/** What the caller says of a folder. Either goes before what the folder says. */
export interface FolderOptions {
  base?: string | undefined;
  fhir?: FhirRelease | undefined;
}

/** Where a folder's ImplementationGuide is, before anything is read as FHIR. */
export interface GuideLocation {
  fhir: FhirRelease;
  /** Its file, if the folder's configuration names one. */
  path: string | undefined;
  /** What stands in for it, if SUSHI made none. */
  configured: GuideItem | undefined;
}

const RUN_SUSHI = 'Run "sushi ." in the folder, and then push again.';

/** It decides how the file is parsed, so it is looked for in the text. */
function fhirVersionIn({ path, bytes }: GuideFile): string | undefined {
  const text = inFile(path, () => decodeText(bytes)).replace(/<!--.*?-->/gs, '');
  return /(?:<fhirVersion\s+value\s*=\s*["']|"fhirVersion"\s*:\s*\[?\s*")([^"']+)/.exec(text)?.[1];
}

export function locateGuide(
  files: readonly GuideFile[],
  options: FolderOptions,
  report: ImportReport,
): GuideLocation {
  const fileAt = (wanted: string | undefined) => files.find(({ path }) => path === wanted);
  const [ini, sushi] = [fileAt(IG_INI), SUSHI_CONFIGS.map(fileAt).find(Boolean)];
  const { guidePath, fhirVersion } = ini ? readIgIni(ini.bytes) : {};
  const configured = sushi && {
    file: sushi.path,
    resource: guideOfSushiConfig(sushi.path, sushi.bytes),
    filled: [],
  };

  const fsh = files.find(({ path }) => isFsh(path));
  if (fsh && !files.some(({ path }) => path.startsWith(`${SUSHI_OUTPUT}/`)))
    throw new FileFault(
      fsh.path,
      `SUSHI has not been run on this FSH: there is no ${SUSHI_OUTPUT}/. ${RUN_SUSHI}`,
    );
  if (guidePath !== undefined && !fileAt(guidePath)) {
    const advice = guidePath.startsWith(SUSHI_OUTPUT)
      ? RUN_SUSHI
      : 'Give the path of the ImplementationGuide there.';
    throw new FileFault(
      IG_INI,
      `It names ${quoted(guidePath)}, which is not in the folder. ${advice}`,
    );
  }

  const generated = `${SUSHI_OUTPUT}/ImplementationGuide-${asString(configured?.resource.id) ?? ''}.json`;
  const definition = fileAt(guidePath) ?? fileAt(generated);
  const stated =
    (definition && fhirVersionIn(definition)) ?? configured?.resource.fhirVersion ?? fhirVersion;
  const file = definition?.path ?? configured?.file ?? IG_INI;
  const { fhir, warning } = inFile(file, () =>
    releaseOf(
      { fhirVersion: stated },
      { fhir: options.fhir ?? 'r4', fhirIsDefault: !options.fhir },
      'guide',
    ),
  );
  if (warning !== undefined) report.warnings.push({ file, reason: warning });
  return { fhir, path: definition?.path, configured };
}

function definitionAmong(
  items: readonly GuideItem[],
  { path, configured }: GuideLocation,
  base: string | undefined,
  report: ImportReport,
): GuideItem | undefined {
  const guides = items.filter(({ resource }) => resource.resourceType === 'ImplementationGuide');
  if (path === undefined) {
    const own = guides.filter(({ resource }) => base === undefined || isUnderBase(resource, base));
    return configured ?? (own.length === 1 ? own[0] : undefined);
  }
  const named = guides.find(({ file }) => file === path);
  if (named === undefined)
    throw new FileFault(path, `It is no ImplementationGuide. Name the guide's own in ${IG_INI}.`);
  if (
    configured &&
    versionOf(configured) !== '' &&
    versionOf(configured) !== versionOf(named) &&
    path.startsWith(SUSHI_OUTPUT)
  )
    report.warnings.push(
      noteOn(configured, `It gives another version than SUSHI's output has. ${RUN_SUSHI}`),
    );
  return named;
}

export function identifyGuide(
  items: readonly GuideItem[],
  location: GuideLocation,
  options: FolderOptions,
  report: ImportReport,
): GuideIdentity {
  const given = options.base?.replace(/\/+$/, '');
  const definition = definitionAmong(items, location, given, report);
  const base = given ?? (definition && baseOf(urlOf(definition)));
  if (base !== undefined) return { fhir: location.fhir, base, definition };
  throw definition
    ? new FileFault(
        definition.file,
        'Its url gives no base. Write it as BASE/ImplementationGuide/ID, or give --base.',
      )
    : new FileFault(
        '.',
        `This folder is no guide: it has neither ${IG_INI} nor sushi-config.yaml. Give a guide's folder, or for a plain one the base of its urls with --base.`,
      );
}
