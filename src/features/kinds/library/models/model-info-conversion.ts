// Runs in a worker: a document can be megabytes.
import {
  ExactNumber,
  isObject,
  objectsIn,
  type Json,
  type JsonObject,
} from '../../../../fhir/json.js';
import type { Syntax } from '../../../../fhir/text/media-type.js';
import { escapeAttribute } from '../../../../fhir/xml/escape.js';
import { MODEL_INFO_NAMESPACE, modelInfoTree, SCHEMA_INSTANCE } from './model-info-tree.js';

export interface ModelDocument {
  text: string;
  syntax: Syntax;
}

const BOOLEANS = new Set([
  'caseSensitive',
  'mustSupport',
  'oneBased',
  'prohibited',
  'retrievable',
  'strictRetrieveTyping',
]);
const SINGLE_CHILD = /Specifier$|^(contextType|binding)$/;
/** The schema's order. Specifiers, which are not listed, come first. */
const CHILD_ORDER = [
  'requiredModelInfo',
  'typeInfo',
  'conversionInfo',
  'contextInfo',
  'parameter',
  'element',
  'contextRelationship',
  'targetContextRelationship',
  'search',
  'inferenceExpression',
  'binding',
  'constraint',
];
const XML_NAME = /^[A-Za-z_][\w.-]*$/;

function asJson(node: JsonObject): JsonObject {
  const convert = (name: string, value: Json | undefined): Json | undefined => {
    if (!Array.isArray(value))
      return BOOLEANS.has(name) ? value === 'true' || value === '1' : value;
    const children = objectsIn(value).map(asJson);
    return SINGLE_CHILD.test(name) && children.length === 1 ? children[0] : children;
  };
  return Object.fromEntries(
    Object.entries(node).map(([name, value]) => [name, convert(name, value)]),
  );
}

/** JSON has one `type` for XML's `xsi:type` and for the attribute that gives an element's type. */
const namesAClass = (name: string, type: string): boolean =>
  (name !== 'element' && name !== 'search') ||
  /^((ClassInfo|TupleTypeInfo|TupleTypeSpecifier)Element|SearchInfo)$/.test(type);

/** XML must name the class of whatever the schema declares as abstract, even where JSON did not. */
function impliedClass(name: string, node: JsonObject): string | undefined {
  const isType = name === 'typeInfo';
  if (!isType && !/Specifier$|^(choice|type)$/.test(name)) return undefined;
  const suffix = isType ? 'TypeInfo' : 'TypeSpecifier';
  if (node.choice ?? node.type) return `Choice${suffix}`;
  if (node.pointType ?? node.pointTypeSpecifier) return `Interval${suffix}`;
  if (node.elementType ?? node.elementTypeSpecifier) return `List${suffix}`;
  if (node.name === undefined)
    return node.parameterName ? 'ParameterTypeSpecifier' : `Tuple${suffix}`;
  return isType ? 'ClassInfo' : 'NamedTypeSpecifier';
}

function writeXml(name: string, node: JsonObject, indent: string, lines: string[]): void {
  const { type } = node;
  const stated = typeof type === 'string' && namesAClass(name, type) ? type : undefined;
  const className = stated?.replace(/^.*[:}]/, '') ?? impliedClass(name, node);
  let attributes =
    indent === '' ? ` xmlns="${MODEL_INFO_NAMESPACE}" xmlns:xsi="${SCHEMA_INSTANCE}"` : '';
  if (className !== undefined && indent !== '')
    attributes += ` xsi:type="${escapeAttribute(className)}"`;

  const children: [string, JsonObject][] = [];
  for (const [key, value] of Object.entries(node)) {
    if (value == null || (key === 'type' && stated !== undefined) || /^(\$|xmlns)/.test(key))
      continue;
    if (!XML_NAME.test(key)) throw new Error(`${JSON.stringify(key)} is no name in XML`);
    if (value instanceof ExactNumber) attributes += ` ${key}="${value.text}"`;
    else if (typeof value !== 'object') attributes += ` ${key}="${escapeAttribute(String(value))}"`;
    else if (Array.isArray(value) && !value.every(isObject))
      throw new Error(`${name}.${key} must list objects`);
    else for (const child of objectsIn(value)) children.push([key, child]);
  }
  lines.push(`${indent}<${name}${attributes}${children.length === 0 ? '/' : ''}>`);
  if (children.length === 0) return;
  children.sort(([a], [b]) => CHILD_ORDER.indexOf(a) - CHILD_ORDER.indexOf(b));
  for (const [key, child] of children) writeXml(key, child, `${indent}  `, lines);
  lines.push(`${indent}</${name}>`);
}

/** The same document in the other syntax. */
export function convertModelInfo({ text, syntax }: ModelDocument): string {
  const tree = modelInfoTree(text, syntax, { maxDepth: Infinity });
  if (syntax === 'xml') return JSON.stringify({ type: 'ModelInfo', ...asJson(tree) }, null, 2);
  const lines = ['<?xml version="1.0" encoding="UTF-8"?>'];
  writeXml('modelInfo', tree, '', lines);
  return `${lines.join('\n')}\n`;
}
