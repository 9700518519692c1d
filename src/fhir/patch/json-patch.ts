import { LimitExceeded } from '../errors.js';
import { isObject, isResource, type Json, type Resource } from '../json.js';
import { describePointer, indexIn, readPointer, valueAt, type Pointer } from './json-pointer.js';
import { areEqual, cloned, measure } from './json-values.js';
import {
  DEFAULT_PATCH_OPTIONS,
  InapplicablePatch,
  MalformedPatch,
  mapOperations,
} from './refusals.js';

// Each copy can double a document, so that forty of them would fill any memory.
const COPY_ALLOWANCE = 1024 * 1024;

type Operation =
  | { op: 'remove'; path: Pointer }
  | { op: 'add' | 'replace' | 'test'; path: Pointer; value: Json }
  | { op: 'move' | 'copy'; path: Pointer; from: Pointer };

const isWithin = (inner: Pointer, outer: Pointer): boolean =>
  outer.every((step, depth) => inner[depth] === step);

function readOperation(operation: Json): Operation {
  if (!isObject(operation)) throw new MalformedPatch('It must be an object with "op" and "path".');
  const { op, value } = operation;
  const path = readPointer(operation.path, 'path');
  if (op === 'remove') return { op, path };
  if (op === 'add' || op === 'replace' || op === 'test') {
    if (value === undefined) throw new MalformedPatch(`"${op}" needs a "value".`);
    return { op, path, value };
  }
  if (op !== 'move' && op !== 'copy') {
    throw new MalformedPatch('"op" must be add, remove, replace, move, copy or test.');
  }
  const from = readPointer(operation.from, 'from');
  if (op === 'move' && path.length > from.length && isWithin(path, from)) {
    throw new MalformedPatch('A value cannot be moved into itself.');
  }
  return { op, path, from };
}

class PatchedDocument {
  root: Json;
  private copyAllowance: number;

  constructor(
    resource: Resource,
    private readonly maxDepth: number,
  ) {
    this.root = cloned(resource);
    this.copyAllowance = COPY_ALLOWANCE + measure(resource, Infinity);
  }

  apply(operation: Operation): void {
    const { path } = operation;
    switch (operation.op) {
      case 'add':
        this.put(path, cloned(operation.value));
        break;
      case 'remove':
        this.remove(path);
        break;
      case 'replace':
        valueAt(this.root, path);
        this.put(path, cloned(operation.value), 1);
        break;
      case 'move':
        if (isWithin(path, operation.from)) valueAt(this.root, path);
        else this.put(path, this.remove(operation.from));
        break;
      case 'copy':
        this.put(path, this.copyOf(operation.from));
        break;
      case 'test':
        if (areEqual(operation.value, valueAt(this.root, path))) break;
        throw new InapplicablePatch(`The test failed: ${describePointer(path)} has another value.`);
    }
  }

  private put(path: Pointer, value: Json, itemsReplaced = 0): void {
    const key = path.at(-1);
    const parentPath = path.slice(0, -1);
    const parent = valueAt(this.root, parentPath);
    if (key === undefined) this.root = value;
    else if (isObject(parent)) parent[key] = value;
    else if (Array.isArray(parent)) {
      const index = key === '-' ? parent.length : indexIn(key);
      if (index === undefined || index > parent.length) {
        throw new InapplicablePatch(
          `The list at ${describePointer(parentPath)} takes an index from 0 to ${parent.length}, or "-".`,
        );
      }
      parent.splice(index, itemsReplaced, value);
    } else throw new InapplicablePatch(`${describePointer(parentPath)} is no object or list.`);
  }

  private remove(path: Pointer): Json {
    const key = path.at(-1);
    if (key === undefined) throw new InapplicablePatch('The whole resource cannot be removed.');
    const value = valueAt(this.root, path);
    const parent = valueAt(this.root, path.slice(0, -1));
    if (Array.isArray(parent)) parent.splice(Number(key), 1);
    else if (isObject(parent)) Reflect.deleteProperty(parent, key);
    return value;
  }

  private copyOf(path: Pointer): Json {
    const value = valueAt(this.root, path);
    this.copyAllowance -= measure(value, this.maxDepth);
    if (this.copyAllowance >= 0) return cloned(value);
    throw new LimitExceeded('What the patch copies', "the resource's own size plus 1 MB");
  }
}

/** Applies a JSON Patch (RFC 6902) to a copy. The result is yet to be checked as any write is. */
export function applyJsonPatch(
  resource: Resource,
  patch: Json,
  { maxDepth } = DEFAULT_PATCH_OPTIONS,
): Resource {
  if (!Array.isArray(patch)) throw new MalformedPatch('A JSON Patch must be a list of operations.');
  const operations = mapOperations(patch, readOperation);
  const document = new PatchedDocument(resource, maxDepth);
  mapOperations(operations, (operation) => document.apply(operation));
  const { root } = document;
  if (!isResource(root) || root.resourceType !== resource.resourceType) {
    throw new InapplicablePatch('A patch may not change the resourceType.');
  }
  measure(root, maxDepth);
  return root;
}
