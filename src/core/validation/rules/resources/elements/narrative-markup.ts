import { Refusal } from '../../../../../fhir/errors.js';
import { asString } from '../../../../../fhir/json.js';
import { oncePer } from '../../../../../fhir/once-per.js';
import { XHTML_NAMESPACE } from '../../../../../fhir/xml/namespaces.js';
import { XmlReader, type Tag } from '../../../../../fhir/xml/reader.js';
import type { ElementNode } from '../../../element-node.js';

const MAX_DEPTH = 1000;
const HTML_ENTITY = /&(?!(?:amp|lt|gt|quot|apos);)\w{1,32};/g;

export interface NarrativeMarkup {
  /** The addresses of its links and images. */
  links: string[];
  /** What `#name` can lead to. */
  anchors: string[];
  /** The first element that is not XHTML's. */
  foreign?: Tag;
}

/** What a narrative links to and offers. One that is not well-formed is txt-1's to report. */
export const narrativeMarkupOf = oncePer((div: ElementNode): NarrativeMarkup => {
  const markup: NarrativeMarkup = { links: [], anchors: [] };
  const open = (tag: Tag) => {
    const { id, name, href, src } = tag.attributes;
    if (tag.uri !== XHTML_NAMESPACE) markup.foreign ??= tag;
    for (const anchor of [id, name]) if (anchor) markup.anchors.push(anchor.value);
    for (const link of [href, src]) if (link) markup.links.push(link.value);
  };
  const text = (asString(div.value) ?? '').replace(HTML_ENTITY, '_');
  try {
    new XmlReader(text, { maxDepth: MAX_DEPTH }).read({ open, close: () => undefined });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    markup.links = [];
  }
  return markup;
});
