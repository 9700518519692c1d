import { readDistilled } from '../../../fhir/definitions.js';
import { quoted } from '../../../fhir/finding.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { perRelease } from '../../../fhir/per-release.js';

interface NarrativeFault {
  message: string;
  isMinor?: boolean;
}

const namesOf = perRelease((fhir) => {
  const { elements, attributes } = readDistilled(fhir, 'narrative-names') as {
    elements: string[];
    attributes: string[];
  };
  return { elements: new Set(elements), attributes: new Set(attributes) };
});

// Other markup outside HL7's list is common in generated narratives, and does no harm.
const ACTIVE_ELEMENT =
  /^(script|style|link|meta|base|form|i?frame|frameset|object|embed|applet|svg|math|html|head|body)$/i;
const LINK_ATTRIBUTE = /(^|:)(href|src)$/i;
const SCRIPT_URL = /^\s*(java|vb)script:/i;

const TAG_NAME = /[^\s<>/="']+/y;
const ATTRIBUTE = /\s+([^\s<>/="']+)\s*=\s*(?:"([^"<]*)"|'([^'<]*)')/y;
const TAG_END = /\s*\/?>/y;
const STRAY_AMPERSAND = /&(?!#?\w+;)/;
const HTML_ENTITY = /&(?!(?:amp|lt|gt|quot|apos);)\w{1,32};/;
const UNPARSED = [
  ['<!--', '-->'],
  ['<![CDATA[', ']]>'],
] as const;

class NotWellFormed extends Error {}

/** Reads only the tags. A full XML parser would double the time that validation takes. */
class NarrativeScan {
  readonly faults = new Map<string, NarrativeFault>();
  private readonly open: string[] = [];
  private position = 0;

  constructor(
    private readonly text: string,
    private readonly allowed: ReturnType<typeof namesOf>,
  ) {}

  run(): void {
    const { text } = this;
    let hasUnparsed = false;
    while ((this.position = text.indexOf('<', this.position)) !== -1) {
      const next = text[this.position + 1];
      if (next === '/') this.endTag();
      else if (next !== '!') this.startTag();
      else {
        this.skipUnparsed();
        hasUnparsed = true;
      }
    }
    const unclosed = this.open.pop();
    if (unclosed !== undefined) throw new NotWellFormed(`${quoted(unclosed)} is never closed`);
    if (!hasUnparsed) this.entities();
  }

  private entities(): void {
    if (STRAY_AMPERSAND.test(this.text)) {
      throw new NotWellFormed('an ampersand must be written as &amp;');
    }
    const entity = HTML_ENTITY.exec(this.text)?.[0];
    if (entity === undefined) return;
    const message = `XML has no entity ${quoted(entity)}. Write the character itself, or its number.`;
    this.faults.set(entity, { message, isMinor: true });
  }

  private skipUnparsed(): void {
    const ending = UNPARSED.find(([start]) => this.text.startsWith(start, this.position))?.[1];
    const end = ending === undefined ? -1 : this.text.indexOf(ending, this.position);
    if (end === -1) throw this.unreadable();
    this.position = end;
  }

  private endTag(): void {
    const name = this.open.pop();
    const start = this.position;
    this.position += 2 + (name?.length ?? 0);
    if (name !== undefined && this.text.startsWith(name, start + 2) && this.skip(TAG_END)) return;
    const expected = name === undefined ? 'no end tag' : `the end of ${quoted(name)}`;
    throw new NotWellFormed(`${expected} was expected at character ${start + 1}`);
  }

  private startTag(): void {
    const start = ++this.position;
    if (!this.skip(TAG_NAME)) throw this.unreadable();
    const name = this.text.slice(start, this.position);
    if (!this.allowed.elements.has(name)) this.unlistedElement(name.slice(name.indexOf(':') + 1));
    while (!this.skip(TAG_END)) {
      ATTRIBUTE.lastIndex = this.position;
      const match = ATTRIBUTE.exec(this.text);
      if (match === null) throw this.unreadable();
      this.position = ATTRIBUTE.lastIndex;
      this.attribute(match[1] ?? '', match[2] ?? match[3] ?? '');
    }
    if (this.text[this.position - 2] !== '/') this.open.push(name);
  }

  private unlistedElement(name: string): void {
    if (this.allowed.elements.has(name)) return;
    this.forbid(`the element ${quoted(name)}`, ACTIVE_ELEMENT.test(name));
  }

  private attribute(name: string, value: string): void {
    if (SCRIPT_URL.test(value) && LINK_ATTRIBUTE.test(name))
      this.forbid('a link to a script', true);
    if (this.allowed.attributes.has(name) || name.startsWith('xml')) return;
    this.forbid(`the attribute ${quoted(name)}`, /^on/i.test(name));
  }

  private forbid(what: string, isActive: boolean): void {
    const message = `A narrative may hold only basic XHTML. Remove ${what}.`;
    this.faults.set(what, { message, isMinor: !isActive });
  }

  private skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.position;
    if (!pattern.test(this.text)) return false;
    this.position = pattern.lastIndex;
    return true;
  }

  private unreadable(): NotWellFormed {
    return new NotWellFormed(`the tag near character ${this.position + 1} cannot be read`);
  }
}

/** How a narrative breaks txt-1: it must be well-formed, and use only basic formatting. */
export function narrativeFaults(xhtml: string | undefined, fhir: FhirRelease): NarrativeFault[] {
  const scan = new NarrativeScan(xhtml ?? '', namesOf(fhir));
  try {
    scan.run();
  } catch (error) {
    if (!(error instanceof NotWellFormed)) throw error;
    return [{ message: `The narrative is not well-formed XML: ${error.message}.` }];
  }
  return [...scan.faults.values()];
}
