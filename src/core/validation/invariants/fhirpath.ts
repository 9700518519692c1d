import type * as FhirPath from 'fhirpath';
import { readDistilled, type Member } from '../../../fhir/definitions.js';
import { fhirpath } from '../../../fhir/fhirpath-package.js';
import { asObject, asString, stringifySorted, type Json } from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { resolveLocally } from '../base/references.js';
import { perRelease } from '../../../fhir/per-release.js';
import type { ElementNode } from '../element-node.js';
import { holdsValue } from '../terminology/bindings.js';
import { hl7CodesOf } from '../../terminology/hl7-terminology.js';

/** An expression, ready to say whether a node satisfies it. It throws if it cannot tell. */
export type Test = (node: ElementNode, surroundings?: Surroundings) => boolean;

export interface Surroundings {
  /** The element that `%resource` and `%rootResource` are taken from, if not the node itself. */
  scope?: ElementNode;
  /** Answers `memberOf()` in place of HL7's value sets. */
  isMember?: (valueSet: string, value: unknown) => boolean;
}

const modelOf = perRelease((fhir): FhirPath.Model => {
  const model = readDistilled(fhir, 'fhirpath-model') as FhirPath.Model;
  const named = Object.entries(model.path2Type).filter(
    ([, type]) => type !== 'Element' && type !== 'BackboneElement',
  );
  return Object.assign(model, {
    availableTypes: new Set(Object.entries(model.type2Parent).flat()),
    path2TypeWithoutElements: Object.fromEntries(named),
    path2RefType: {},
    path2Repeating: {},
    resourcesWithUrlParam: {},
  });
});

const patterns = new Map<string, RegExp>();
const MAX_PATTERNS = 1000;

// HL7's patterns have escapes such as \_, which JavaScript refuses in Unicode mode.
function patternFor(source: string, flags: string): RegExp {
  const key = `${flags}/${source}`;
  let pattern = patterns.get(key);
  if (pattern === undefined) {
    try {
      pattern = new RegExp(source, `su${flags}`);
    } catch {
      pattern = new RegExp(source, `s${flags}`);
    }
    if (patterns.size < MAX_PATTERNS) patterns.set(key, pattern);
  }
  return pattern;
}

const AS_NODES = { resolveInternalTypes: false };

/** The node under test. Evaluation is synchronous, so there is one at a time. */
let focus: ElementNode | undefined;
let membership: Surroundings['isMember'];

function resolve(references: unknown[]): unknown[] {
  return references.flatMap((item) => {
    const reference = asString(item) ?? asString(asObject(item)?.reference);
    if (reference === undefined || focus === undefined) return [];
    const target = resolveLocally(focus, reference);
    if (target === undefined) throw new Error('it follows a reference out of this resource');
    const model = modelOf(target.definitions.fhir);
    return fhirpath().evaluate(target.value, '$this', {}, model, AS_NODES) as unknown[];
  });
}

function memberOf(items: unknown[], valueSet: unknown): boolean[] {
  if (focus === undefined || typeof valueSet !== 'string') return [];
  const answer = membership;
  if (answer !== undefined) return items.map((item) => answer(valueSet, item));
  const set = hl7CodesOf(valueSet, focus.definitions.fhir);
  return items.map((item) => {
    const isMember = holdsValue(set, item);
    if (isMember === undefined) throw new Error(`${valueSet} cannot be expanded here`);
    return isMember;
  });
}

const FUNCTIONS: FhirPath.UserInvocationTable = {
  resolve: { fn: resolve, arity: { 0: [] } },
  memberOf: { fn: memberOf, arity: { 1: ['String'] } },
  matches: {
    fn: (texts: unknown[], source: unknown, flags?: unknown) => {
      if (texts.length > 1) throw new Error('matches() was given more than one value');
      const [text] = texts;
      if (typeof text !== 'string' || typeof source !== 'string') return [];
      return patternFor(source, asString(flags) ?? '').test(text);
    },
    arity: { 1: ['String'], 2: ['String', 'String'] },
  },
  // The package compares every pair, which takes minutes on a large Bundle or Questionnaire.
  isDistinct: {
    fn: (items: Json[]) => new Set(items.map(identityOf)).size === items.length,
    arity: { 0: [] },
  },
};

const identityOf = (item: Json): string =>
  stringifySorted(JSON.parse(JSON.stringify(item ?? null)) as Json);

const readers = new Map<Member | undefined, (holder: unknown) => unknown>();

/** A primitive's id and extensions lie beside it, so it is reached by way of its parent. */
function primitiveInput({ parent, member, value, object, definitions }: ElementNode): unknown {
  const name = member?.name ?? '';
  let read = readers.get(member);
  if (read === undefined) {
    const path = { base: parent?.structureType ?? 'Element', expression: `\`${name}\`` };
    readers.set(member, (read = fhirpath().compile(path, modelOf(definitions.fhir), AS_NODES)));
  }
  return read({ [name]: value, [`_${name}`]: object });
}

interface TestOptions {
  emptyPasses?: boolean;
  effortLimit?: (node: ElementNode) => (steps: number) => void;
}

export function compileTest(
  expression: string,
  type: string,
  fhir: FhirRelease,
  { emptyPasses = false, effortLimit }: TestOptions = {},
): Test {
  const { compile, util } = fhirpath();
  const evaluate = compile({ base: type, expression }, modelOf(fhir), {
    ...AS_NODES,
    userInvocationTable: FUNCTIONS,
    traceFn: () => undefined,
  });
  return (node, { scope = node, isMember } = {}) => {
    focus = node;
    membership = isMember;
    try {
      const variables = { resource: scope.resource.value, rootResource: scope.rootResource.value };
      const input = node.isPrimitive ? primitiveInput(node) : node.value;
      const spend = effortLimit?.(node);
      const options: FhirPath.Options | undefined = spend && {
        debugger: (_context, _focus, items: unknown) =>
          spend(Array.isArray(items) ? 1 + items.length : 1),
      };
      const result = evaluate(input, variables, options) as unknown[];
      return result.length === 0 ? emptyPasses : result.every((it) => util.valData(it) !== false);
    } finally {
      focus = membership = undefined;
    }
  };
}

/** What an expression selects in a whole resource, as plain JSON. */
export function selectIn(root: ElementNode, expression: string): unknown[] {
  focus = root;
  try {
    const variables = { resource: root.value, rootResource: root.value };
    const options = { userInvocationTable: FUNCTIONS, traceFn: () => undefined };
    return fhirpath().evaluate(
      root.value,
      expression,
      variables,
      modelOf(root.definitions.fhir),
      options,
    ) as unknown[];
  } finally {
    focus = undefined;
  }
}
