import { Refusal } from '../errors.js';
import { isObject, isResource, type Json, type Resource } from '../json.js';
import { FHIR_NAMESPACE } from '../xml/namespaces.js';
import { XmlReader, type Tag } from '../xml/reader.js';

/** The names in a file, read without the definitions of any FHIR version. */
export interface Outline {
  /** Of the element. A resource is a child of its element, named by its type, as in XML. */
  name: string;
  isResource: boolean;
  /** Only a primitive has one. Anything but a text is left empty. */
  value?: string | undefined;
  children: Outline[];
}

function outlinesOf(name: string, value: Json | undefined): Outline[] {
  if (value === undefined || value === null || name.startsWith('_')) return [];
  if (Array.isArray(value)) return value.flatMap((item) => outlinesOf(name, item));
  if (isResource(value)) return [{ name, isResource: false, children: [outlineOfJson(value)] }];
  if (!isObject(value))
    return [
      { name, isResource: false, value: typeof value === 'string' ? value : '', children: [] },
    ];
  const children = Object.entries(value).flatMap((member) => outlinesOf(...member));
  return [{ name, isResource: false, children }];
}

export const outlineOfJson = ({ resourceType, ...members }: Resource): Outline => ({
  name: resourceType,
  isResource: true,
  children: Object.entries(members).flatMap((member) => outlinesOf(...member)),
});

/** Nothing if the text is not well-formed. Narratives are left out. */
export function outlineOfXml(text: string, maxDepth: number): Outline | undefined {
  const document: Outline = { name: '', isResource: false, children: [] };
  const ancestors = [document];
  const open = ({ local: name, uri, attributes }: Tag) => {
    const isResource = /^[A-Z]/.test(name);
    const outline = { name, isResource, value: attributes.value?.value, children: [] };
    if (uri === FHIR_NAMESPACE) ancestors.at(-1)?.children.push(outline);
    ancestors.push(outline);
  };
  try {
    new XmlReader(text, { maxDepth }).read({ open, close: () => ancestors.pop() });
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
  return document.children[0];
}
