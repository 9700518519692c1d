import { SaxesParser } from 'saxes';
import { LimitExceeded, Unreadable } from '../../../../fhir/errors.js';
import { asObject, isObject, type Json, type JsonObject } from '../../../../fhir/json.js';
import { parseJson } from '../../../../fhir/json-parser.js';
import type { Syntax } from '../../../../fhir/text/media-type.js';

export const MODEL_INFO_NAMESPACE = 'urn:hl7-org:elm-modelinfo:r1';
export const SCHEMA_INSTANCE = 'http://www.w3.org/2001/XMLSchema-instance';

export interface TreeOptions {
  maxDepth: number;
  /** XML below this level is checked, but not kept. */
  keepDepth?: number;
}

/** Reads the XML into the shape of the JSON form, with every child element in a list. */
function treeOfXml(text: string, { maxDepth, keepDepth = Infinity }: TreeOptions): JsonObject {
  const parser = new SaxesParser({ xmlns: true });
  const open: (JsonObject | undefined)[] = [];
  let root: JsonObject = {};
  parser.on('error', (error) => {
    const reason = error.message.replace(/^\d+:\d+: /, '');
    throw new Unreadable(
      `Invalid XML at line ${parser.line}, column ${parser.column + 1}: ${reason}`,
    );
  });
  parser.on('doctype', () => {
    throw new Unreadable(`XML with a DOCTYPE is refused (line ${parser.line}).`);
  });
  parser.on('opentag', ({ local, uri, attributes }) => {
    if (open.length >= maxDepth)
      throw new LimitExceeded(
        `The nesting at line ${parser.line}`,
        `${maxDepth} levels`,
        '--max-depth',
      );
    if (open.length === 0 && (local !== 'modelInfo' || uri !== MODEL_INFO_NAMESPACE)) {
      throw new Unreadable(
        `The root element is <${local}>, not <modelInfo> in ${MODEL_INFO_NAMESPACE}.`,
      );
    }
    if (open.length >= keepDepth) return void open.push(undefined);
    const node = Object.create(null) as JsonObject;
    for (const attribute of Object.values(attributes)) {
      if (attribute.uri === '') node[attribute.local] = attribute.value;
      else if (attribute.uri === SCHEMA_INSTANCE && attribute.local === 'type')
        node.type = attribute.value.replace(/^.*:/, '');
    }
    const parent = open.at(-1);
    const siblings = parent?.[local];
    if (parent === undefined) root = node;
    else if (Array.isArray(siblings)) siblings.push(node);
    else parent[local] = [node];
    open.push(node);
  });
  parser.on('closetag', () => open.pop());
  parser.write(text.trimStart()).close();
  return root;
}

/** The ModelInfo in a JSON document, which writers give with or without a `modelInfo` wrapper. */
export function modelInfoInJson(json: Json): JsonObject | undefined {
  if (!isObject(json) || json.resourceType !== undefined) return undefined;
  return (
    asObject(json.modelInfo) ??
    (Array.isArray(json.typeInfo) || json.type === 'ModelInfo' ? json : undefined)
  );
}

export function modelInfoTree(text: string, syntax: Syntax, options: TreeOptions): JsonObject {
  const tree =
    syntax === 'xml' ? treeOfXml(text, options) : modelInfoInJson(parseJson(text, options));
  if (tree === undefined)
    throw new Unreadable('The JSON is no ModelInfo: it has neither "modelInfo" nor "typeInfo".');
  return tree;
}
