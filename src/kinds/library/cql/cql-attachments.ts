import { objectsIn, type JsonObject, type Resource } from '../../../fhir/json.js';
import { essenceOf, type Syntax } from '../../../fhir/media-type.js';
import { contentTypeOf } from '../attachments.js';

export interface Placed {
  attachment: JsonObject;
  /** Its index in `Library.content`. */
  position: number;
}

export const pathOf = ({ position }: Pick<Placed, 'position'>): string =>
  `Library.content[${position}]`;

const withData = (library: Resource): Placed[] =>
  objectsIn(library.content)
    .map((attachment, position) => ({ attachment, position }))
    .filter(({ attachment }) => typeof attachment.data === 'string');

export const cqlIn = (library: Resource): Placed | undefined =>
  withData(library).find(({ attachment }) => essenceOf(contentTypeOf(attachment)) === 'text/cql');

export const elmSyntaxOf = (attachment: JsonObject): Syntax | undefined =>
  /^application\/elm\+(json|xml)$/.exec(essenceOf(contentTypeOf(attachment)))?.[1] as
    Syntax | undefined;

export const elmIn = (library: Resource): (Placed & { syntax: Syntax })[] =>
  withData(library).flatMap((placed) => {
    const syntax = elmSyntaxOf(placed.attachment);
    return syntax === undefined ? [] : [{ ...placed, syntax }];
  });
