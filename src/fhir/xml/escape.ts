const REFERENCES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#x9;',
  '\n': '&#xA;',
  '\r': '&#xD;',
};
const referenceTo = (character: string): string => REFERENCES[character] ?? character;

export const escapeText = (text: string): string => text.replace(/[&<>\r]/g, referenceTo);

/** A reader turns a bare line break or tab in an attribute into a space. */
export const escapeAttribute = (text: string): string => text.replace(/[&<>"\t\n\r]/g, referenceTo);

// eslint-disable-next-line no-control-regex -- XML 1.0 has no way to write these, not even escaped
const UNWRITABLE = /[\0-\x08\v\f\x0e-\x1f\ufffe\uffff\p{Surrogate}]/gu;

/** The first character that XML cannot carry, such as `U+000C`. */
export function unwritableIn(text: string): string | undefined {
  const index = text.search(UNWRITABLE);
  if (index < 0) return undefined;
  return `U+${text.charCodeAt(index).toString(16).toUpperCase().padStart(4, '0')}`;
}

export const withoutUnwritable = (text: string): string => text.replace(UNWRITABLE, '\ufffd');
