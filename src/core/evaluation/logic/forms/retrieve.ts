import { definitionsOf } from '../../../../fhir/definitions.js';
import { asString, objectsIn } from '../../../../fhir/json.js';
import { refuse } from '../../evaluation-error.js';
import { namedType, nodeAt, nodesAt, textAt, type ElmNode } from '../../program/elm.js';
import { pathReader, unwrapped } from '../../values/properties.js';
import { typeText } from '../../values/types.js';
import {
  Code,
  FhirValue,
  Interval,
  isTemporal,
  itemsOf,
  Vocabulary,
  type Value,
} from '../../values/value.js';
import { codedIn, membershipIn, type Coded } from '../operators/membership.js';
import { andThen, evaluateAll, type Environment, type Form } from '../scope.js';

const UNSUPPORTED_MEMBERS = ['context', 'id', 'include', 'codeFilter', 'dateFilter', 'otherFilter'];

/** The codes in an element. A reference counts as its text, and as the id that it ends with. */
function codedInElement(element: Value): Coded[] {
  if (!(element instanceof FhirValue)) return codedIn(element);
  const { json, typeNames, isPrimitive } = element;
  if (isPrimitive) return codedIn(element.get('value'));
  const reference = asString(json.reference);
  if (reference !== undefined) return [reference, reference.replace(/^.*\//, '')];
  return objectsIn(typeNames.includes('Coding') ? json : json.coding).flatMap(({ code, system }) =>
    typeof code === 'string' ? new Code(code, asString(system)) : [],
  );
}

function isSameCode(a: Coded, b: Coded): boolean {
  if (typeof a !== 'string' && typeof b !== 'string') {
    return a.code === b.code && a.system === b.system;
  }
  return (typeof a === 'string' ? a : a.code) === (typeof b === 'string' ? b : b.code);
}

function matcherOf(wanted: Value, environment: Environment): (element: Value) => boolean {
  const items = itemsOf(wanted).map(unwrapped);
  const listed = items.flatMap(codedInElement);
  const tests = items
    .filter((it) => it instanceof Vocabulary)
    .map((it) => membershipIn(it, environment));
  return (element) => {
    // A reference is in no value set, whatever its id.
    const isReference = element instanceof FhirValue && element.typeNames.includes('Reference');
    return codedInElement(element).some(
      (code) =>
        listed.some((it) => (!isReference || typeof it === 'string') && isSameCode(it, code)) ||
        (!isReference && tests.some((test) => test(code))),
    );
  };
}

/** The compiler moves `during` here if it is told to optimize date ranges. */
function isDuring(element: Value, range: Value): boolean {
  if (element === null || !(range instanceof Interval)) return false;
  const point = unwrapped(element);
  if (isTemporal(point)) return range.contains(point) === true;
  if (!(element instanceof FhirValue && element.typeNames.includes('Period'))) return false;
  const [start, end] = [unwrapped(element.get('start')), unwrapped(element.get('end'))];
  return range.includes(new Interval(start, end, start !== null, true)) === true;
}

function faultOf(node: ElmNode, type: string): string | undefined {
  const member = UNSUPPORTED_MEMBERS.find((name) => nodesAt(node, name).length > 0);
  if (member !== undefined) return `a retrieve with ${member}`;
  if (!definitionsOf('r4').isResourceType(type)) return `a retrieve of ${type}`;
  if (node.codes && node.codeProperty === undefined)
    return `a retrieve of ${type} with no code path`;
  return node.dateRange && node.dateProperty === undefined ? 'this retrieve by date' : undefined;
}

export const retrieve: Form = (node, compile) => {
  const type = typeText(namedType(textAt(node, 'dataType') ?? '')).replace(/^FHIR\./, '');
  const fault = faultOf(node, type);
  if (fault !== undefined) return () => refuse(fault);
  const codesIn = pathReader(textAt(node, 'codeProperty') ?? '');
  const dateIn = pathReader(textAt(node, 'dateProperty') ?? '');
  const filters = [compile(nodeAt(node, 'codes')), compile(nodeAt(node, 'dateRange'))];
  return (scope) =>
    andThen(evaluateAll(filters, scope), ([codes = null, range = null]) => {
      const { environment } = scope;
      const matches = matcherOf(codes, environment);
      return environment
        .retrieve(type, textAt(node, 'templateId'))
        .filter((record) => !node.codes || itemsOf(codesIn(record)).some(matches))
        .filter((record) => !node.dateRange || isDuring(dateIn(record), range));
    });
};
