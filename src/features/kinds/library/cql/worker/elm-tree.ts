import { SaxesParser } from 'saxes';
import { asObject, objectsIn, type Json, type JsonObject } from '../../../../../fhir/json.js';
import type { Syntax } from '../../../../../fhir/text/media-type.js';

/** Reads the XML into the shape of the JSON form, with every child element in a list. */
function treeOfXml(text: string): JsonObject | undefined {
  const parser = new SaxesParser({ xmlns: true });
  const document: JsonObject = {};
  const open = [document];
  const append = (name: string, child: Json) => {
    const parent = open.at(-1) ?? document;
    const siblings = parent[name];
    if (Array.isArray(siblings)) siblings.push(child);
    else parent[name] = [child];
  };
  parser.on('doctype', () => {
    throw new Error('it has a DOCTYPE');
  });
  parser.on('opentag', ({ local, attributes }) => {
    const node = Object.create(null) as JsonObject;
    for (const { local: name, prefix, value } of Object.values(attributes)) {
      if (prefix === '') node[name] = value;
      else if (name === 'type') node.type = value.replace(/^.*:/, '');
    }
    append(local, node);
    open.push(node);
  });
  // The source that annotations quote is text between elements named s.
  parser.on('text', (value) => append('s', { value: [value] }));
  parser.on('closetag', () => open.pop());
  parser.write(text.trimStart()).close();
  return objectsIn(document.library ?? document.Library)[0];
}

export function elmTree(text: string, syntax: Syntax): JsonObject {
  const library =
    syntax === 'xml' ? treeOfXml(text) : asObject(asObject(JSON.parse(text))?.library);
  if (library === undefined) throw new Error('it holds no ELM library');
  return library;
}
