import { formatCanonical } from '../../../../versioning/canonical.js';
import { EvaluationError, refuse } from '../../evaluation-error.js';
import { declaredTypesOf } from '../../program/elm-library.js';
import { nodeAt, nodesAt, textAt, type ElmDefinition, type ElmNode } from '../../program/elm.js';
import type { LinkedLibrary, Target } from '../../program/linked-program.js';
import { isSameItem } from '../../values/equality.js';
import { pathReader } from '../../values/properties.js';
import { fitsType } from '../../values/type-tests.js';
import { typeText } from '../../values/types.js';
import { Code, Concept, FhirValue, Vocabulary, type Value } from '../../values/value.js';
import { andThen, evaluateAll, inTurn, variableIn, type Form } from '../scope.js';

type Section = 'definitions' | 'parameters' | 'valueSets' | 'codeSystems' | 'codes' | 'concepts';

/** The variable that holds the item whose sort key is being computed. No CQL name is empty. */
export const SORTED_ITEM = '';

function find(from: LinkedLibrary, section: Section, { name = '', libraryName }: ElmNode): Target {
  const library = from.resolve(libraryName);
  const definition = library.elm[section].get(name);
  if (definition !== undefined) return { library, definition };
  throw new EvaluationError(`${library.name} does not define "${name}".`);
}

function vocabulary(kind: Vocabulary['kind'], from: LinkedLibrary, reference: ElmNode): Vocabulary {
  const section = kind === 'ValueSet' ? 'valueSets' : 'codeSystems';
  const { library, definition } = find(from, section, reference);
  const [id = '', version] = [textAt(definition, 'id'), textAt(definition, 'version')];
  const boundTo = library.terminology.get(formatCanonical(id, version));
  return new Vocabulary(kind, id, version, definition.name, boundTo);
}

/** A declared code has `id` and `codeSystem`, and a literal one `code` and `system`. */
function codeOf(library: LinkedLibrary, node: ElmNode): Code {
  const reference = nodeAt(node, 'codeSystem') ?? nodeAt(node, 'system') ?? {};
  const { id, version } = vocabulary('CodeSystem', library, reference);
  const code = textAt(node, 'id') ?? textAt(node, 'code') ?? '';
  return new Code(code, id, version, textAt(node, 'display'));
}

function declaredCode(from: LinkedLibrary, reference: ElmNode): Code {
  const { library, definition } = find(from, 'codes', reference);
  return codeOf(library, definition);
}

const conceptOf = (library: LinkedLibrary, node: ElmNode, read: typeof codeOf): Concept =>
  new Concept(
    nodesAt(node, 'code').map((code) => read(library, code)),
    textAt(node, 'display'),
  );

/** How far the declared types are above the values' own. Infinite if a value does not fit. */
function distanceOf(definition: ElmDefinition, operands: Value[]): number {
  return declaredTypesOf(definition).reduce((sum, type, at) => {
    const value = operands[at] ?? null;
    if (!fitsType(value, type)) return Infinity;
    if (value === null || type.kind !== 'named') return sum;
    if (type.name === 'System.Any') return sum + 100;
    const names = value instanceof FhirValue ? value.typeNames : [];
    return sum + Math.max(0, names.indexOf(type.name.slice('FHIR.'.length)));
  }, 0);
}

function nearest(overloads: ElmDefinition[], operands: Value[]): ElmDefinition[] {
  const distances = overloads.map((definition) => distanceOf(definition, operands));
  const least = Math.min(...distances);
  return least === Infinity ? [] : overloads.filter((_, at) => distances[at] === least);
}

/** Where neither the ELM nor the values tell overloads apart, all are run, and they must agree. */
const call: Form = (node, compile) => {
  const operands = nodesAt(node, 'operand').map(compile);
  return (scope) =>
    andThen(evaluateAll(operands, scope), (values) => {
      const library = scope.library.resolve(node.libraryName);
      const overloads = library.elm.overloadsFor(node);
      const run = (definition: ElmDefinition) =>
        scope.environment.call({ library, definition }, values);
      const meant = overloads.length > 1 ? nearest(overloads, values) : overloads;
      const [first] = meant;
      if (first === undefined)
        return refuse(`"${node.name ?? ''}": no overload takes these values`);
      // Every conversion gives null for null, and FHIRHelpers has hundreds of them.
      if (meant.length === 1 || library.elm.isHelpers) return run(first);
      return andThen(inTurn(meant, run), ([result = null, ...others]) => {
        if (others.every((other) => isSameItem(result, other))) return result;
        const signatures = meant.map((it) => `(${declaredTypesOf(it).map(typeText).join(', ')})`);
        return refuse(
          `"${first.name}": the ELM does not say which of the overloads ${signatures.join(' and ')} is meant, and they give different results`,
        );
      });
    });
};

const variable: Form =
  ({ name = '' }) =>
  (scope) =>
    variableIn(scope, name) ?? null;

export const REFERENCE_FORMS: Record<string, Form> = {
  ExpressionRef: (node) => (scope) =>
    scope.environment.definition(find(scope.library, 'definitions', node)),
  ParameterRef: (node) => (scope) =>
    scope.environment.parameter(find(scope.library, 'parameters', node)),
  FunctionRef: call,
  OperandRef: variable,
  AliasRef: variable,
  QueryLetRef: variable,
  IdentifierRef: ({ name = '' }) => {
    const read = pathReader(name);
    return (scope) => {
      const item = variableIn(scope, SORTED_ITEM);
      if (item === undefined) return refuse(`the identifier "${name}" outside a sort`);
      return name === '$this' ? item : read(item);
    };
  },
  Property: (node, compile) => {
    const read = pathReader(textAt(node, 'path') ?? '');
    const alias = textAt(node, 'scope');
    const source = compile(
      alias === undefined ? nodeAt(node, 'source') : { type: 'AliasRef', name: alias },
    );
    return (scope) => andThen(source(scope), read);
  },
  ValueSetRef: (node) => (scope) => vocabulary('ValueSet', scope.library, node),
  CodeSystemRef: (node) => (scope) => vocabulary('CodeSystem', scope.library, node),
  CodeRef: (node) => (scope) => declaredCode(scope.library, node),
  Code: (node) => (scope) => codeOf(scope.library, node),
  Concept: (node) => (scope) => conceptOf(scope.library, node, codeOf),
  ConceptRef: (node) => (scope) => {
    const { library, definition } = find(scope.library, 'concepts', node);
    return conceptOf(library, definition, declaredCode);
  },
};
