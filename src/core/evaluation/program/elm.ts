// The parts of ELM's JSON that the engine reads.
import { ANY, type CqlType } from '../values/types.js';

export interface ElmNode {
  type?: string;
  locator?: string;
  name?: string;
  libraryName?: string;
  [member: string]: unknown;
}

export interface ElmDefinition extends ElmNode {
  name: string;
  context?: string;
  expression?: ElmNode;
}

const MODEL_PREFIXES = [
  ['{urn:hl7-org:elm-types:r1}', 'System.'],
  ['{http://hl7.org/fhir}', 'FHIR.'],
] as const;

/** Members that hold types or notes, and no expressions. */
const NOT_LOGIC = /^(annotation|signature)$|Specifier$/;

export const nodesAt = (node: ElmNode, member: string): ElmNode[] =>
  [node[member]].flat().filter((it): it is ElmNode => typeof it === 'object' && it !== null);

export const nodeAt = (node: ElmNode, member: string): ElmNode | undefined =>
  nodesAt(node, member)[0];

export function textAt(node: ElmNode, member: string): string | undefined {
  const value = node[member];
  return typeof value === 'string' ? value : undefined;
}

export const childrenOf = (node: ElmNode): ElmNode[] =>
  Object.keys(node).flatMap((member) => (NOT_LOGIC.test(member) ? [] : nodesAt(node, member)));

export const lineOf = ({ locator }: ElmNode): number => Number.parseInt(locator ?? '1', 10);

export function namedType(qualified: string): CqlType {
  const name = MODEL_PREFIXES.reduce((text, [from, to]) => text.replace(from, to), qualified);
  return { kind: 'named', name };
}

export function specifiedType(specifier: ElmNode | undefined): CqlType {
  if (specifier === undefined) return ANY;
  const inner = (member: string, holder = specifier) => specifiedType(nodeAt(holder, member));
  if (specifier.choice) {
    return { kind: 'choice', of: nodesAt(specifier, 'choice').map(specifiedType) };
  }
  if (specifier.pointType) return { kind: 'interval', of: inner('pointType') };
  if (specifier.elementType) return { kind: 'list', of: inner('elementType') };
  if (specifier.name !== undefined) return namedType(specifier.name);
  const elements = nodesAt(specifier, 'element');
  return {
    kind: 'tuple',
    of: new Map(elements.map((it) => [it.name ?? '', inner('elementType', it)])),
  };
}

/** ELM gives a type by name or by specifier: `asType` or `asTypeSpecifier`, for `role` "as". */
export function typeAt(node: ElmNode, role: string): CqlType {
  const name = textAt(node, `${role}Type`) ?? textAt(node, `${role}TypeName`);
  return name === undefined ? specifiedType(nodeAt(node, `${role}TypeSpecifier`)) : namedType(name);
}

/** `Any` for much of what the compiler adds by itself. */
export function resultTypeOf(node: ElmNode | undefined): CqlType {
  if (node === undefined) return ANY;
  const type = typeAt(node, node.type === 'As' ? 'as' : 'result');
  const converted = /^To(Decimal|Integer|Long|Quantity)$/.exec(node.type ?? '')?.[1];
  if (type !== ANY) return type;
  return converted === undefined ? ANY : { kind: 'named', name: `System.${converted}` };
}

/** The types of an operator's or a call's operands, as the compiler resolved them. */
export function operandTypesOf(node: ElmNode): CqlType[] {
  const signature = nodesAt(node, 'signature');
  if (signature.length > 0) return signature.map(specifiedType);
  return nodesAt(node, 'operand').map(resultTypeOf);
}
