// Signatures lie in `other/`, which the package standard keeps for what is no resource, and tools pass over.

const FOLDER = 'package/other/signatures/';
const ENDING = '.jws';

/** What a guide's package says of all its files. No resource's file has this name. */
export const PACKAGE_SIGNATURE = `${FOLDER}package${ENDING}`;

export const isSignatureFile = (path: string): boolean =>
  path.startsWith(FOLDER) && path.endsWith(ENDING);

export const signatureFileOf = (resourceFile: string): string =>
  FOLDER + resourceFile.slice(resourceFile.lastIndexOf('/') + 1).replace(/\.json$/, ENDING);

/** A release that several repositories have signed has a line for each. */
export const signatureFileWith = (lines: readonly string[]): Buffer =>
  Buffer.from(lines.map((line) => `${line}\n`).join(''));

export const signatureLinesIn = (bytes: Buffer): string[] => bytes.toString().match(/\S+/g) ?? [];
