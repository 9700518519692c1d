import { attachmentOf } from '../../../../fhir/attachment.js';
import { BadParameter, Unreadable } from '../../../../fhir/errors.js';
import type { Resource } from '../../../../fhir/json.js';
import type { SourceFile } from '../../../packaging/index.js';
import { headerOf } from './header.js';

/** The Library that a `.cql` file stands for, or nothing if the file is none. */
export function libraryFromCql({
  name: file,
  text,
  fhir,
  base,
  status,
}: SourceFile): Resource | undefined {
  if (!/\.cql$/i.test(file)) return undefined;
  const { name, version } = headerOf(text).library ?? {};
  if (!name)
    throw new Unreadable(
      "The CQL has no library line to name it by, such as: library Example version '1.0.0'.",
    );
  if (!base)
    throw new BadParameter(
      `The CQL library ${name} has no url of its own. Give its base with --base.`,
    );
  // As UTF-8 with plain line ends, so that a checkout on another system imports as unchanged.
  const cql = Buffer.from(text.replace(/\r\n?/g, '\n'));
  return {
    resourceType: 'Library',
    id: name.replace(/[^A-Za-z0-9.-]/g, '-').slice(0, 64),
    url: `${base.replace(/\/$/, '')}/Library/${encodeURIComponent(name)}`,
    version: version || undefined,
    name,
    title: name,
    status,
    type: {
      coding: [
        { system: 'http://terminology.hl7.org/CodeSystem/library-type', code: 'logic-library' },
      ],
    },
    content: [attachmentOf(cql, 'text/cql', fhir)],
  };
}
