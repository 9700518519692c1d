import { quoted } from '../../../../../fhir/finding.js';
import { asObject, ownEntry, stringifySorted, type Json } from '../../../../../fhir/json.js';
import type { ElementNode } from '../../../element-node.js';
import { shortened } from '../../../finding-collector.js';

// Before R5, an item with options is a choice, whatever the type of those options.
const OF_A_CHOICE = ['Coding', 'string', 'integer', 'date', 'time', 'Reference'];

const ANSWER_TYPES: Record<string, readonly string[]> = {
  group: [],
  display: [],
  question: [],
  boolean: ['boolean'],
  decimal: ['decimal'],
  integer: ['integer'],
  date: ['date'],
  dateTime: ['dateTime'],
  time: ['time'],
  string: ['string'],
  text: ['string'],
  url: ['uri'],
  choice: OF_A_CHOICE,
  'open-choice': OF_A_CHOICE,
  coding: ['Coding'],
  attachment: ['Attachment'],
  reference: ['Reference'],
  quantity: ['Quantity'],
};

/** The data types of an item's answers, or `undefined` if FHIR has no such item type. */
export function answerTypesOf(item: {
  type: string;
  takesText: boolean;
}): readonly string[] | undefined {
  const types = ownEntry(ANSWER_TYPES, item.type);
  return types && item.takesText && !types.includes('string') ? [...types, 'string'] : types;
}

/** What two values have in common if they are the same answer. A display does not count. */
export function answerKeyOf({ type, value, object }: ElementNode): string {
  if (type === 'Coding' && object?.code !== undefined)
    return stringifySorted([type, object.system ?? null, object.code]);
  if (type === 'Reference' && object?.reference !== undefined)
    return stringifySorted([type, object.reference]);
  return stringifySorted(value ?? null);
}

/** A value as it reads in a message. */
export function describeValue(value: Json | undefined): string {
  if (typeof value === 'string') return quoted(value);
  const object = asObject(value);
  if (object === undefined) return stringifySorted(value ?? null);
  const parts =
    object.value === undefined
      ? [object.code ?? object.reference ?? object.display]
      : [object.value, object.code ?? object.unit];
  const words = parts.filter((part) => typeof part === 'string' || typeof part === 'number');
  return quoted(shortened(words.join(' ')));
}
