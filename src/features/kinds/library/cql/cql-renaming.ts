// Keeps the `library` and `include` lines in step with what the Libraries become.
import { attachmentOf, bytesOf } from '../../../../fhir/attachment.js';
import {
  objectsIn,
  withoutUndefined,
  type JsonObject,
  type Resource,
} from '../../../../fhir/json.js';
import type { FhirRelease } from '../../../../fhir/release.js';
import { charsetOf } from '../../../../fhir/text/media-type.js';
import { contentTypeOf } from '../attachments.js';
import type { CqlSource } from './cql-attachments.js';
import { edited, quotedIn, type Declaration, type TextEdit } from './header.js';

/** What CQL is to call a library. */
export interface NewCqlName {
  name: string;
  version: string;
  /** Its url leaves the base that its namespace stands for. */
  leavesNamespace: boolean;
}

const asIdentifier = (name: string): string =>
  /^[A-Z_]\w*$/.test(name) ? name : quotedIn('"', name);

/** A line that names no version goes on naming none. */
function editsOf(line: Declaration, to: NewCqlName, needsAlias: boolean): TextEdit[] {
  const { qualifier, name, version } = line.spans;
  const edits: TextEdit[] = [];
  if (to.leavesNamespace && line.namespace) edits.push({ ...qualifier, text: '' });
  if (to.name !== line.name) edits.push({ ...name, text: asIdentifier(to.name) });
  if (version && to.version !== line.version)
    edits.push({ ...version, text: quotedIn("'", to.version) });
  // The definitions go on calling it by its old name.
  if (needsAlias && to.name !== line.name) {
    const { end } = version ?? name;
    edits.push({ start: end, end, text: ` called ${asIdentifier(line.name)}` });
  }
  return edits;
}

/** `ofInclude` gives nothing for a library that does not move. */
export function renamedCql(
  { cql, header }: CqlSource,
  own: NewCqlName,
  ofInclude: (line: Declaration) => NewCqlName | undefined,
): string {
  return edited(cql, [
    ...(header.library ? editsOf(header.library, own, false) : []),
    ...header.includes.flatMap((line) => {
      const to = ofInclude(line);
      return to ? editsOf(line, to, !line.hasAlias) : [];
    }),
  ]);
}

/** UTF-8 keeps its byte order mark. Any other encoding becomes UTF-8. */
export function withText(
  attachment: JsonObject,
  before: string,
  after: string,
  fhir: FhirRelease,
): JsonObject {
  const stored = bytesOf(attachment)?.toString() ?? '';
  const mark = ['', '\uFEFF'].find((start) => start + before === stored);
  const { contentType, data, size, hash } = attachmentOf(
    Buffer.from((mark ?? '') + after),
    'text/cql',
    fhir,
  );
  const charset = charsetOf(contentTypeOf(attachment)) ?? 'utf-8';
  return withoutUndefined({
    ...attachment,
    contentType: /^utf-8$/i.test(charset) ? attachment.contentType : contentType,
    data,
    size: attachment.size === undefined ? undefined : size,
    hash: attachment.hash === undefined ? undefined : hash,
  });
}

/** `cql` is what `renamedCql` has made of the source. */
export const withRenamedCql = (
  library: Resource,
  source: CqlSource,
  cql: string,
  fhir: FhirRelease,
): Resource => ({
  ...library,
  content: objectsIn(library.content).map((attachment, position) =>
    position === source.position ? withText(attachment, source.cql, cql, fhir) : attachment,
  ),
});
