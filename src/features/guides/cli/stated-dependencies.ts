import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { CommandFailed } from '../../../api/cli/output.js';
import {
  dependenciesIn,
  type NamedPackage,
} from '../../../core/binding/imported-packages/package-dependencies.js';
import { emptyReport } from '../../../fhir/files/import-report.js';
import {
  asObject,
  type JsonObject,
  type Resource,
  asString,
  objectsIn,
} from '../../../fhir/json.js';
import { parseJson } from '../../../fhir/json-parser.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { decodeText } from '../../../fhir/text/text.js';
import { parseXml } from '../../../fhir/xml/parse.js';
import { Settings } from '../../../settings.js';
import { inFile } from '../folder/file-fault.js';
import { dependenciesOfGuide } from '../folder/guide-definition.js';
import { locateGuide } from '../folder/guide-finder.js';
import { readIgIni } from '../folder/ig-ini.js';
import { isFsh, SUSHI_CONFIGS, IG_INI, SUSHI_OUTPUT } from '../folder/layout.js';
import { LocalGuide } from '../folder/local-guide.js';
import { guideOfSushiConfig } from '../folder/sushi-config.js';
import type { GuideFile } from '../guide.js';

const MANIFESTS = ['package.json', 'package/package.json'];
const IS_GUIDE = /"resourceType"\s*:\s*"ImplementationGuide"|<(\w+:)?ImplementationGuide[\s>]/;

const parsed = ({ path, bytes }: GuideFile, fhir: FhirRelease): JsonObject =>
  inFile(path, () => {
    const [text, settings] = [decodeText(bytes), new Settings()];
    return /^\s*</.test(text)
      ? parseXml(text, fhir, settings)
      : (asObject(parseJson(text, settings)) ?? {});
  });

/** The packages that a guide's folder, or an unpacked package, says it depends on. */
export async function dependenciesOfFolder(
  folder: string,
  chosen: FhirRelease | undefined,
  warnings: string[],
): Promise<NamedPackage[]> {
  const fileAt = (path: string): Promise<GuideFile | undefined> =>
    readFile(join(folder, path)).then(
      (bytes) => ({ path, bytes }),
      () => undefined,
    );
  const firstOf = async (paths: string[]) => (await Promise.all(paths.map(fileAt))).find(Boolean);

  // It is the source of what SUSHI writes, and is there before SUSHI has run.
  const [config, ini] = [await firstOf(SUSHI_CONFIGS), await fileAt(IG_INI)];
  const configured = config
    ? dependenciesOfGuide(guideOfSushiConfig(config.path, config.bytes))
    : [];
  const isWrittenByHand = ini && !readIgIni(ini.bytes).guidePath.startsWith(SUSHI_OUTPUT);
  if (config && !isWrittenByHand) return configured;

  const files: GuideFile[] = [];
  for (const { name, path } of (await LocalGuide.at(folder)).files)
    if (!isFsh(name) && !/^(input\/)?tests\//.test(name))
      files.push({ path: name, bytes: await readFile(path) });
  const { fhir, path } = locateGuide(files, { fhir: chosen }, emptyReport());
  const manifest = path === undefined ? await firstOf(MANIFESTS) : undefined;
  const stated = manifest && parsed(manifest, fhir);
  // A repository may have a package.json for its JavaScript tools.
  if (stated?.fhirVersions ?? stated?.canonical) return dependenciesIn(stated);

  const [guide, another] = files.filter((file) =>
    path === undefined ? IS_GUIDE.test(file.bytes.toString()) : file.path === path,
  );
  if (guide === undefined || another !== undefined)
    throw new CommandFailed(
      `${folder} does not say what it depends on: it has no ig.ini, no sushi-config.yaml, no package.json of a FHIR package, and no single ImplementationGuide.`,
    );
  const resource = parsed(guide, fhir) as Resource;
  for (const { uri, packageId } of objectsIn(resource.dependsOn)) {
    if (packageId === undefined)
      warnings.push(
        `${guide.path}: ${asString(uri) ?? 'A dependency'} has no packageId, so it was not fetched.`,
      );
  }
  return [...configured, ...dependenciesOfGuide(resource)];
}
