/** The entities that authors type by hand. Any other is shown as it is written. */
const ENTITIES = new Map(
  Object.entries({
    nbsp: '\u00a0',
    copy: '©',
    reg: '®',
    trade: '™',
    sect: '§',
    deg: '°',
    micro: 'µ',
    plusmn: '±',
    times: '×',
    le: '≤',
    ge: '≥',
    ndash: '–',
    mdash: '—',
    hellip: '…',
    bull: '•',
    lsquo: '‘',
    rsquo: '’',
    ldquo: '“',
    rdquo: '”',
  }),
);

const AMPERSAND_THAT_XML_REFUSES = /&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)(?:(\w+);)?/g;
const UNCLOSED_VOID_TAG = /<((br|hr|img|col)(?:\s[^<>]*)?)(?<!\/)>(?!<\/\2>)/g;

/** Mends what is right in HTML but wrong in XML: `&nbsp;`, a bare `&`, `<br>`. */
export const withoutHtmlHabits = (html: string): string =>
  html
    .replace(
      AMPERSAND_THAT_XML_REFUSES,
      (written, name?: string) => ENTITIES.get(name ?? '') ?? `&amp;${written.slice(1)}`,
    )
    .replace(UNCLOSED_VOID_TAG, '<$1/>');
