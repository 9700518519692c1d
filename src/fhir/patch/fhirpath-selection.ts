import fhirpath, { type ResourceNode } from 'fhirpath';
import { messageOf } from '../errors.js';
import { quoted } from '../finding.js';
import { asObject, asString, ExactNumber, type Resource } from '../json.js';
import type { FhirRelease } from '../release.js';
import { modelOf } from './fhirpath-model.js';
import { InapplicablePatch, MalformedPatch } from './refusals.js';

/** One step down from an element. A choice may be named with or without its type. */
export interface ElementStep {
  name: string;
  index: number;
}

/** Shows fhirpath each ExactNumber as a number, without copying the resource for each path. */
function withPlainNumbers(value: unknown): unknown {
  if (value instanceof ExactNumber) return Number(value.text);
  if (typeof value !== 'object' || value === null) return value;
  return new Proxy(value, {
    get(target, key) {
      const member: unknown = Reflect.get(target, key);
      // A proxy may not disguise the fixed properties that fhirpath adds for itself.
      return key === '__path__' ? member : withPlainNumbers(member);
    },
  });
}

/** `div` is an operator in FHIRPath's grammar, yet patches name the narrative with it. */
const withDivQuoted = (path: string): string =>
  path.replace(
    /('(?:[^'\\]|\\.)*'|`[^`]*`)|\.\s*div\b/g,
    (_, literal?: string) => literal ?? '.`div`',
  );

const reasonOf = (error: unknown): string => messageOf(error).slice(0, 200);

const isNode = (value: unknown): value is ResourceNode =>
  typeof value === 'object' && value !== null && 'parentResNode' in value;

function compiled(path: string, fhir: FhirRelease, contained: () => ResourceNode[]) {
  // A patch may follow a reference only to a resource that is contained.
  const resolve = (references: unknown[]) =>
    references.flatMap((item) => {
      const data: unknown = fhirpath.util.valData(item);
      const reference = asObject(data)?.reference ?? data;
      const found = contained().filter(
        (node) => `#${asString(asObject(node.data)?.id) ?? ''}` === reference,
      );
      if (found.length === 0) throw new Error('resolve() reaches only contained resources');
      return found;
    });
  try {
    return fhirpath.compile(withDivQuoted(path), modelOf(fhir), {
      resolveInternalTypes: false,
      userInvocationTable: { resolve: { fn: resolve, arity: { 0: [] }, internalStructures: true } },
    });
  } catch (error) {
    throw new MalformedPatch(`The path ${quoted(path)} is not FHIRPath: ${reasonOf(error)}`);
  }
}

function stepsTo(node: unknown, root: unknown): ElementStep[] | undefined {
  if (!isNode(node)) return undefined;
  if (node.parentResNode === null) return node.data === root ? [] : undefined;
  const steps = stepsTo(node.parentResNode, root);
  return steps && [...steps, { name: node.propName ?? '', index: node.index ?? 0 }];
}

/** The way from the resource to each element that a path selects. */
export function select(resource: Resource, path: string, fhir: FhirRelease): ElementStep[][] {
  const view = withPlainNumbers(resource);
  const contained = (): ResourceNode[] =>
    compiled('contained', fhir, contained)(view) as ResourceNode[];
  const evaluate = compiled(path, fhir, contained);
  let nodes: unknown[];
  try {
    nodes = evaluate(view, { resource: view, rootResource: view });
  } catch (error) {
    throw new InapplicablePatch(`The path ${quoted(path)} cannot be evaluated: ${reasonOf(error)}`);
  }
  return nodes.map((node) => {
    const steps = stepsTo(node, view);
    if (steps !== undefined) return steps;
    throw new InapplicablePatch(
      `The path ${quoted(path)} gives a value that is no element of the resource.`,
    );
  });
}
