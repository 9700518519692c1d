import { attachmentOf } from '../../../../fhir/attachment.js';
import { BadParameter, Unreadable } from '../../../../fhir/errors.js';
import type { Resource } from '../../../../fhir/json.js';
import type { FhirRelease } from '../../../../fhir/release.js';
import type { SourceFile } from '../../../packaging/index.js';
import { headerOf } from '../cql/header.js';

export const LOGIC_LIBRARY = {
  coding: [{ system: 'http://terminology.hl7.org/CodeSystem/library-type', code: 'logic-library' }],
};

/** A `.cql` file, and what its `library` line says. */
export interface CqlFile {
  /** With `/` between its steps. */
  path: string;
  /** With plain line ends, so that a checkout on another system reads the same. */
  text: string;
  name: string;
  version: string | undefined;
}

export const isCqlFile = (path: string): boolean => /\.cql$/i.test(path);

export function cqlFileOf(path: string, text: string): CqlFile {
  const { name, version } = headerOf(text).library ?? {};
  if (!name)
    throw new Unreadable(
      "The CQL has no library line to name it by, such as: library Example version '1.0.0'.",
    );
  return {
    path: path.replaceAll('\\', '/'),
    text: text.replace(/\r\n?/g, '\n'),
    name,
    version: version || undefined,
  };
}

/** The Library for CQL that has none. It has no status yet. */
export function libraryFor(
  { name, version, text }: CqlFile,
  base: string | undefined,
  fhir: FhirRelease,
): Resource {
  if (!base)
    throw new BadParameter(
      `The CQL library ${name} has no url of its own. Give its base with --base.`,
    );
  return {
    resourceType: 'Library',
    id: name.replace(/[^A-Za-z0-9.-]/g, '-').slice(0, 64),
    url: `${base.replace(/\/$/, '')}/Library/${encodeURIComponent(name)}`,
    version,
    name,
    title: name,
    type: LOGIC_LIBRARY,
    content: [attachmentOf(Buffer.from(text), 'text/cql', fhir)],
  };
}

/** The Library that a `.cql` file stands for, or nothing if the file is none. */
export const libraryFromCql = ({
  name,
  text,
  fhir,
  base,
  status,
}: SourceFile): Resource | undefined =>
  isCqlFile(name) ? { ...libraryFor(cqlFileOf(name, text), base, fhir), status } : undefined;
