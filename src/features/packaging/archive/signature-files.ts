// Signatures lie in `other/`, which the package standard keeps for what is no resource, and tools pass over.
import { posix } from 'node:path';
import { Unreadable } from '../../../fhir/errors.js';
import { stringsIn } from '../../../fhir/json.js';
import { parseJson } from '../../../fhir/json-parser.js';
import { decodeText } from '../../../fhir/text/text.js';

const FOLDER = 'package/other/signatures/';
// They are JSON, but a tool that looks for resources would read any `.json`.
const ENDING = '.sig';

/** What a guide's package says of all its files. No resource's file has this name. */
export const PACKAGE_SIGNATURE = `${FOLDER}package${ENDING}`;

export const isSignatureFile = (path: string): boolean =>
  path.startsWith(FOLDER) && path.endsWith(ENDING);

export const signatureFileOf = (resourceFile: string): string =>
  FOLDER + posix.basename(resourceFile).replace(/\.json$/, ENDING);

/** A list, since several repositories may have signed one release. */
export const signatureFileWith = (signatures: readonly string[]): Buffer =>
  Buffer.from(`${JSON.stringify(signatures, null, 2)}\n`);

export function signaturesIn(bytes: Buffer): string[] {
  const json = parseJson(decodeText(bytes), { maxDepth: 2 });
  const signatures = stringsIn(json);
  if (Array.isArray(json) && json.length > 0 && signatures.length === json.length)
    return signatures;
  throw new Unreadable('It is no list of signatures.');
}
