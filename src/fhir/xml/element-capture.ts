import { restoreCarriageReturns } from './carriage-returns.js';
import { escapeAttribute, escapeText } from './escape.js';
import { XMLNS_NAMESPACE } from './namespaces.js';
import { XmlReader, type Tag } from './reader.js';

const attributesOf = (tag: Tag) =>
  Object.values(tag.attributes).filter(({ uri }) => uri !== XMLNS_NAMESPACE);

/** Writes an element again with no prefix on any tag, and with each namespace declared inside. */
function withOwnNamespaces(source: string, namespaces: Record<string, string>): string {
  const defaults = [''];
  let xml = '';
  new XmlReader(source, { maxDepth: Infinity, namespaces }).read({
    open(tag) {
      const attributes = new Map(tag.uri === defaults.at(-1) ? [] : [['xmlns', tag.uri]]);
      for (const { name, prefix, uri, value } of attributesOf(tag)) {
        if (prefix !== '' && prefix !== 'xml') attributes.set(`xmlns:${prefix}`, uri);
        attributes.set(name, value);
      }
      defaults.push(tag.uri);
      xml += `<${tag.local}`;
      for (const [name, value] of attributes) xml += ` ${name}="${escapeAttribute(value)}"`;
      xml += tag.isSelfClosing ? '/>' : '>';
    },
    close(tag) {
      defaults.pop();
      if (!tag.isSelfClosing) xml += `</${tag.local}>`;
    },
    text: (text) => (xml += escapeText(text)),
    comment: (text) => (xml += `<!--${text}-->`),
  });
  return xml;
}

/** Follows an element through a reader, to lift it out of its document. */
export class ElementCapture {
  /** The prefixes that the element uses but does not declare; `''` is the default namespace. */
  readonly borrowed = new Map<string, string>();
  private readonly openTags: Tag[] = [];
  private start = 0;
  private end = 0;

  constructor(private readonly reader: XmlReader) {}

  get isComplete(): boolean {
    return this.openTags.length === 0;
  }

  /** The element exactly as it is written. */
  get source(): string {
    return this.reader.source.slice(this.start, this.end);
  }

  open(tag: Tag): void {
    if (this.openTags.push(tag) === 1) this.start = this.reader.tagStart;
    this.use(tag);
    for (const attribute of attributesOf(tag)) if (attribute.prefix !== '') this.use(attribute);
  }

  close(): void {
    this.openTags.pop();
    this.end = this.reader.tagEnd;
  }

  /** The element as a document of its own: as it is written, unless it leans on its ancestors. */
  standalone(): string {
    return this.borrowed.size === 0
      ? restoreCarriageReturns(this.source)
      : withOwnNamespaces(this.source, Object.fromEntries(this.borrowed));
  }

  private use({ prefix, uri }: { prefix: string; uri: string }): void {
    if (prefix === 'xml' || this.openTags.some(({ ns }) => prefix in ns)) return;
    this.borrowed.set(prefix, uri);
  }
}
