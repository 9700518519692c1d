// Every XML reader turns a bare carriage return into a line feed, so one in a narrative travels as
// a reference. Its spelling is one that authors do not use, so that their own references stay.
const REFERENCE = '&#x000D;';

/** In well-formed XML: a comment, CDATA or processing instruction; a tag (1); or text (2). */
const TOKEN =
  /<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>|(<[^>"']*(?:(?:"[^"]*"|'[^']*')[^>"']*)*>)|([^<]+)/gs;
const ATTRIBUTE_VALUE = /"[^"]*"|'[^']*'/g;

/** References count only in text and in the values of attributes. */
function replaceInContent(xml: string, from: string, to: string): string {
  if (!xml.includes(from)) return xml;
  const replace = (content: string) => content.replaceAll(from, to);
  return xml.replace(TOKEN, (token, tag?: string, text?: string) =>
    text === undefined ? (tag?.replace(ATTRIBUTE_VALUE, replace) ?? token) : replace(text),
  );
}

export const protectCarriageReturns = (xml: string): string =>
  replaceInContent(xml, '\r', REFERENCE);

/** Reads the file's own line ends as line feeds, as XML does, and undoes the protection. */
export const restoreCarriageReturns = (xml: string): string =>
  replaceInContent(xml.replace(/\r\n?/g, '\n'), REFERENCE, '\r');
