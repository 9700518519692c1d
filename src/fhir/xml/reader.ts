import { SaxesParser, type SaxesTagNS } from 'saxes';
import { LimitExceeded, Unreadable } from '../errors.js';
import { MAX_VALUES } from '../json-parser.js';

export type Tag = SaxesTagNS;

export interface XmlListener {
  open(tag: Tag): void;
  close(tag: Tag): void;
  /** Character data, with references resolved and CDATA opened. */
  text?(text: string): void;
  comment?(text: string): void;
}

export interface ReaderOptions {
  maxDepth: number;
  /** The prefixes that are declared outside the text; `''` is the default namespace. */
  namespaces?: Record<string, string>;
}

const CLEARER_REASONS: Record<string, string | undefined> = {
  'undefined entity.':
    'XML knows only &amp; &lt; &gt; &quot; and &apos;. Write the character itself, or its number, such as &#160;.',
  'disallowed character in entity name.': 'an "&" before this place must be written as &amp;.',
  'unexpected close tag.': 'this tag does not close the element that is open.',
};

function holdsMoreThan(most: number, character: string, text: string): boolean {
  if (text.length <= most) return false;
  let count = 0;
  for (let at = -1; count <= most && (at = text.indexOf(character, at + 1)) !== -1;) count++;
  return count > most;
}

/** Reads well-formed XML with namespaces and no DOCTYPE, and refuses all else. */
export class XmlReader {
  private readonly parser;

  constructor(
    readonly source: string,
    private readonly options: ReaderOptions,
  ) {
    this.parser = new SaxesParser({
      xmlns: true,
      additionalNamespaces: options.namespaces,
    });
  }

  get line(): number {
    return this.parser.line;
  }

  /** Where in the source the tag that was just read begins. No "<" can be inside a tag. */
  get tagStart(): number {
    return this.source.lastIndexOf('<', this.tagEnd - 1);
  }

  get tagEnd(): number {
    return this.parser.position;
  }

  /** The line on which text that was just read begins. */
  lineOf(text: string): number {
    return Math.max(1, this.line - (text.length - text.replaceAll('\n', '').length));
  }

  read(listener: XmlListener): void {
    const { parser, options } = this;
    let [depth, elements, attributes] = [0, 0, 0];
    // A seventh handler makes saxes four times slower, so this one is set only where it can matter.
    if (holdsMoreThan(MAX_VALUES, '=', this.source))
      parser.on('attribute', () => this.demandFew(++attributes, 'attributes'));
    parser.on('error', ({ message }) => {
      const reason = message.replace(/^\d+:\d+: /, '').slice(0, 200);
      this.fail(CLEARER_REASONS[reason] ?? reason.replace(/\.?$/, '.'));
    });
    parser.on('doctype', () => this.fail('a DOCTYPE is not allowed. Remove it.'));
    parser.on('opentag', (tag) => {
      if (++depth > options.maxDepth) {
        const limit = `${options.maxDepth} levels`;
        throw new LimitExceeded(`The nesting at ${this.place()}`, limit, '--max-depth');
      }
      this.demandFew(++elements, 'elements');
      listener.open(tag);
    });
    parser.on('closetag', (tag) => {
      depth--;
      listener.close(tag);
    });
    if (listener.text) {
      parser.on('text', (text) => listener.text?.(text));
      parser.on('cdata', (text) => listener.text?.(text));
    }
    if (listener.comment) parser.on('comment', (text) => listener.comment?.(text));

    // saxes would take whatever follows half a surrogate pair for its other half.
    const loneSurrogate = this.source.search(/\p{Surrogate}/u);
    if (loneSurrogate >= 0) {
      parser.write(this.source.slice(0, loneSurrogate));
      this.fail('half a surrogate pair follows, which is no character.');
    }
    parser.write(this.source).close();
  }

  private demandFew(count: number, what: string): void {
    if (count > MAX_VALUES)
      throw new LimitExceeded(`The XML, by ${this.place()},`, `${MAX_VALUES} ${what}`);
  }

  private fail(reason: string): never {
    throw new Unreadable(`Invalid XML at ${this.place()}: ${reason}`);
  }

  private place(): string {
    return `line ${this.line}, column ${Math.max(this.parser.column, 1)}`;
  }
}
