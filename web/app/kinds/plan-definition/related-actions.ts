import { asString, objectsIn, type JsonObject } from '../../../../src/fhir/json';
import { datatypeInWords } from '../../elements/datatype-text';
import { capitalised } from '../../ui/format-text';

const actionsBelow = (holder: JsonObject): JsonObject[] =>
  objectsIn(holder.action).flatMap((action) => [action, ...actionsBelow(action)]);

/** `after-end` as "after the end of". */
const relationshipInWords = (code: string): string =>
  code.replace(/^concurrent(-with)?/, 'together with').replace(/-(start|end)$/, ' the $1 of');

/** Such as "2 days after the end of “First dose”". R4 names the other by its id, and R5 by its linkId. */
export function relationInWords(related: JsonObject, plan: JsonObject): string {
  const id = asString(related.targetId ?? related.actionId) ?? '';
  const target = actionsBelow(plan).find((it) => it.linkId === id || it.id === id);
  const name = asString(target?.title ?? target?.description ?? target?.textEquivalent) ?? id;
  const offset =
    datatypeInWords('Duration', related.offsetDuration) ??
    datatypeInWords('Range', related.offsetRange);
  const start = [offset, relationshipInWords(asString(related.relationship) ?? ''), `“${name}”`];
  const end = asString(related.endRelationship);
  return (
    capitalised(start.filter(Boolean).join(' ')) +
    (end ? `, and ends ${relationshipInWords(end)} it` : '')
  );
}
