import { quoted } from '../finding.js';

const DIGIT = 1;
const SPACE = 2;
const PADDING = 3;

const CLASSES = new Uint8Array(128);
for (const [characters, kind] of [
  ['ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/', DIGIT],
  [' \t\r\n', SPACE],
  ['=', PADDING],
] as const) {
  for (const code of Buffer.from(characters)) CLASSES[code] = kind;
}

/**
 * Why a text is not base64, if it is not. Node's decoder skips what it cannot read, and the
 * regular expression in HL7's definitions overflows the stack on a few megabytes.
 */
export function base64Fault(text: string): string | undefined {
  // Most is written as Node would write it, which it can tell ten times as fast as the loop.
  if (Buffer.from(text, 'base64').toString('base64') === text) return undefined;
  let digits = 0;
  let padding = 0;
  for (let index = 0; index < text.length; index++) {
    const kind = CLASSES[text.charCodeAt(index)];
    if (kind === DIGIT && padding === 0) digits++;
    else if (kind === PADDING && padding < 2) padding++;
    else if (kind !== SPACE) {
      const reason = kind === DIGIT || kind === PADDING ? 'follows the padding' : 'is not allowed';
      return `${quoted(text.charAt(index))} at character ${index + 1} ${reason}`;
    }
  }
  if ((digits + padding) % 4 === 0) return undefined;
  return `it is cut short: its ${digits + padding} characters are no multiple of 4`;
}
