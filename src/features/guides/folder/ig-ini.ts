import { posix } from 'node:path';
import { parse } from 'ini';
import { quoted } from '../../../fhir/finding.js';
import { asObject, asString } from '../../../fhir/json.js';
import { decodeText } from '../../../fhir/text/text.js';
import { FileFault, inFile } from './file-fault.js';
import { IG_INI, leavesFolder } from './layout.js';

export interface IgIni {
  /** The file of the ImplementationGuide. */
  guidePath: string;
  fhirVersion: string | undefined;
}

/** Sections and keys are matched without case, as the IG Publisher does. */
const memberOf = (holder: unknown, name: string): unknown =>
  Object.entries(asObject(holder) ?? {}).find(([key]) => key.trim().toLowerCase() === name)?.[1];

export function readIgIni(bytes: Buffer): IgIni {
  // The parser would take the backslashes of a Windows path for escapes.
  const text = inFile(IG_INI, () => decodeText(bytes)).replaceAll('\\', '/');
  const section = memberOf(parse(text), 'ig');
  const path = asString(memberOf(section, 'ig'))?.trim();
  if (!path)
    throw new FileFault(
      IG_INI,
      'It does not name the ImplementationGuide. Under a line [IG], add one such as: ig = input/my-guide.xml',
    );
  if (leavesFolder(path))
    throw new FileFault(
      IG_INI,
      `Its ig, ${quoted(path)}, leads out of the folder. Move that file into the folder.`,
    );
  return {
    guidePath: posix.normalize(path),
    fhirVersion: asString(memberOf(section, 'fhir-version')),
  };
}
