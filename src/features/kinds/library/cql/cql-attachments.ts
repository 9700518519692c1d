import { sha256 } from '../../../../fhir/digest.js';
import { listOrNothing, objectsIn, type JsonObject, type Resource } from '../../../../fhir/json.js';
import { essenceOf, type Syntax } from '../../../../fhir/text/media-type.js';
import { contentTypeOf } from '../attachments.js';
import { textOf } from '../models/model-attachments.js';
import { cqlOptionsOf, type CqlOptions } from './cql-options.js';
import { headerOf, type Header } from './header.js';

export interface PlacedAttachment {
  attachment: JsonObject;
  /** Its index in `Library.content`. */
  position: number;
}

export const pathOf = ({ position }: Pick<PlacedAttachment, 'position'>): string =>
  `Library.content[${position}]`;

const withData = (library: Resource): PlacedAttachment[] =>
  objectsIn(library.content)
    .map((attachment, position) => ({ attachment, position }))
    .filter(({ attachment }) => typeof attachment.data === 'string');

export const cqlIn = (library: Resource): PlacedAttachment | undefined =>
  withData(library).find(({ attachment }) => essenceOf(contentTypeOf(attachment)) === 'text/cql');

export interface CqlSource extends Pick<PlacedAttachment, 'position'> {
  cql: string;
  header: Header;
  options: CqlOptions;
}

export function cqlSourceOf(library: Resource): CqlSource | undefined {
  const held = cqlIn(library);
  if (held === undefined) return undefined;
  const cql = textOf(held.attachment);
  return { cql, header: headerOf(cql), options: cqlOptionsOf(library), position: held.position };
}

/** The same however the lines end. */
export const digestOfText = (text: string): string => sha256(text.replace(/\r\n?/g, '\n').trim());

export const elmSyntaxOf = (attachment: JsonObject): Syntax | undefined =>
  /^application\/elm\+(json|xml)$/.exec(essenceOf(contentTypeOf(attachment)))?.[1] as
    Syntax | undefined;

export const elmIn = (library: Resource): (PlacedAttachment & { syntax: Syntax })[] =>
  withData(library).flatMap((placed) => {
    const syntax = elmSyntaxOf(placed.attachment);
    return syntax === undefined ? [] : [{ ...placed, syntax }];
  });

export const withoutElm = (library: Resource): Resource => ({
  ...library,
  content: listOrNothing(objectsIn(library.content).filter((it) => elmSyntaxOf(it) === undefined)),
});
