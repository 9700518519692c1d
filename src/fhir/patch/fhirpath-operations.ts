import { quoted } from '../finding.js';
import {
  asString,
  isObject,
  valueEntryOf,
  type Json,
  type JsonObject,
  type Resource,
} from '../json.js';
import { MalformedPatch, mapOperations } from './refusals.js';

/** `value` is the part of that name, whose meaning depends on where it goes. */
export type Operation = { path: string } & (
  | { type: 'add'; name: string; value: JsonObject }
  | { type: 'insert'; index: number; value: JsonObject }
  | { type: 'delete' }
  | { type: 'replace'; value: JsonObject }
  | { type: 'move'; source: number; destination: number }
);

export type Part = JsonObject & { name: string };

const isPart = (part: Json): part is Part => isObject(part) && typeof part.name === 'string';

export function partsOf({ part }: JsonObject): Part[] {
  if (Array.isArray(part) && part.length > 0 && part.every(isPart)) return part;
  throw new MalformedPatch('"part" must be a list of parts, each with a name.');
}

const plainValueOf = (part: JsonObject): Json | undefined => valueEntryOf(part)?.[1];

/** Hands out each part once, so that what is left at the end is not understood. */
class Parts {
  constructor(readonly unread: Part[]) {}

  take(name: string): Part {
    const index = this.unread.findIndex((part) => part.name === name);
    const [part] = index < 0 ? [] : this.unread.splice(index, 1);
    if (part === undefined) throw new MalformedPatch(`The part "${name}" is missing.`);
    return part;
  }

  text(name: string): string {
    const text = asString(plainValueOf(this.take(name)));
    if (text) return text;
    throw new MalformedPatch(
      `The part "${name}" needs a ${name === 'type' ? 'valueCode' : 'valueString'}.`,
    );
  }

  position(name: string): number {
    const position = plainValueOf(this.take(name));
    if (typeof position === 'number' && Number.isInteger(position) && position >= 0)
      return position;
    throw new MalformedPatch(`The part "${name}" needs a valueInteger of 0 or more.`);
  }
}

function operationFrom(parts: Parts): Operation {
  const type = parts.text('type');
  const path = parts.text('path');
  switch (type) {
    case 'add':
      return { type, path, name: parts.text('name'), value: parts.take('value') };
    case 'insert':
      return { type, path, index: parts.position('index'), value: parts.take('value') };
    case 'delete':
      return { type, path };
    case 'replace':
      return { type, path, value: parts.take('value') };
    case 'move':
      return {
        type,
        path,
        source: parts.position('source'),
        destination: parts.position('destination'),
      };
    default:
      throw new MalformedPatch(
        `The type must be add, insert, delete, replace or move, not ${quoted(type)}.`,
      );
  }
}

function readOperation(parameter: Json): Operation {
  if (!isObject(parameter) || parameter.name !== 'operation') {
    throw new MalformedPatch('Each parameter must have the name "operation".');
  }
  const parts = new Parts([...partsOf(parameter)]);
  const operation = operationFrom(parts);
  const [extra] = parts.unread;
  if (extra === undefined) return operation;
  throw new MalformedPatch(`The part ${quoted(extra.name)} is one too many for ${operation.type}.`);
}

export function readOperations({ resourceType, parameter = [] }: Resource): Operation[] {
  if (resourceType !== 'Parameters' || !Array.isArray(parameter)) {
    throw new MalformedPatch('A FHIRPath Patch must be a Parameters with a list of operations.');
  }
  return mapOperations(parameter, readOperation);
}
