import { formatCanonical } from '../../../../versioning/canonical.js';
import { refuse } from '../../evaluation-error.js';
import { namedType, nodeAt, nodesAt, textAt, type ElmNode } from '../../program/elm.js';
import { typeText } from '../../values/types.js';
import {
  Code,
  Concept,
  itemsOf,
  Quantity,
  Ratio,
  Tuple,
  Vocabulary,
  type Value,
} from '../../values/value.js';
import { checkedLong } from '../operators/arithmetic.js';
import { andThen, evaluateAll, type Environment, type Form } from '../scope.js';
import { fhirInstance } from './fhir-instance.js';

type Elements = ReadonlyMap<string, Value>;

const MAX_DIGITS = 15;

function literalOf(node: ElmNode): Value {
  const text = String(node.value);
  switch (typeText(namedType(textAt(node, 'valueType') ?? ''))) {
    case 'System.Boolean':
      return text === 'true';
    case 'System.String':
      return text;
    case 'System.Decimal': {
      const digits = text.replace(/\D/g, '').replace(/^0+|0+$/g, '');
      return digits.length > MAX_DIGITS
        ? refuse(`with ${text}, which has more than ${MAX_DIGITS} significant digits`)
        : Number(text);
    }
    default:
      return checkedLong(Number.parseInt(text, 10));
  }
}

const quantityOf = (node: ElmNode = {}) => new Quantity(Number(node.value), node.unit ?? '1');

/** Made when it is first reached, since making it may fail. */
const constant =
  (make: (node: ElmNode) => Value): Form =>
  (node) => {
    let value: Value | undefined;
    return () => (value ??= make(node));
  };

function instanceOf(type: string, elements: Elements, environment: Environment): Value {
  const at = (name: string) => elements.get(name) ?? null;
  const text = (name: string) => [at(name)].find((value) => typeof value === 'string');
  switch (type) {
    case 'System.Quantity':
      if (at('value') === null) return null;
      if (typeof at('value') !== 'number') return refuse('a Quantity from an uncertain number');
      return new Quantity(at('value'), text('unit') ?? '1');
    case 'System.Ratio': {
      const [above, below] = [at('numerator'), at('denominator')];
      return above instanceof Quantity && below instanceof Quantity
        ? new Ratio(above, below)
        : null;
    }
    case 'System.Code':
      // FHIR has codings with no code, and CQL sees null there.
      return new Code(text('code') as string, text('system'), text('version'), text('display'));
    case 'System.Concept':
      return new Concept(itemsOf(at('codes')), text('display'));
    case 'System.ValueSet':
    case 'System.CodeSystem': {
      const [id = '', version] = [text('id'), text('version')];
      const boundTo = environment.terminologyIdOf(formatCanonical(id, version));
      const kind = type === 'System.ValueSet' ? 'ValueSet' : 'CodeSystem';
      return new Vocabulary(kind, id, version, text('name'), boundTo);
    }
    default:
      return type.startsWith('FHIR.')
        ? fhirInstance(type.slice('FHIR.'.length), elements)
        : refuse(`an instance of ${type}`);
  }
}

const structure =
  (make: (node: ElmNode, elements: Elements, environment: Environment) => Value): Form =>
  (node, compile) => {
    const elements = nodesAt(node, 'element');
    const parts = elements.map((element) => compile(nodeAt(element, 'value')));
    return (scope) =>
      andThen(evaluateAll(parts, scope), (values) => {
        const named = new Map(elements.map(({ name = '' }, at) => [name, values[at] ?? null]));
        return make(node, named, scope.environment);
      });
  };

export const SELECTOR_FORMS: Record<string, Form> = {
  Null: () => () => null,
  Literal: constant(literalOf),
  Quantity: constant(quantityOf),
  Ratio: constant(
    (node) =>
      new Ratio(quantityOf(nodeAt(node, 'numerator')), quantityOf(nodeAt(node, 'denominator'))),
  ),
  List: (node, compile) => {
    const items = nodesAt(node, 'element').map(compile);
    return (scope) => evaluateAll(items, scope);
  },
  Tuple: structure((_, elements) => new Tuple(elements)),
  Instance: structure((node, elements, environment) =>
    instanceOf(typeText(namedType(textAt(node, 'classType') ?? '')), elements, environment),
  ),
};
