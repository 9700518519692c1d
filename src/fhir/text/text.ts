import { isAscii, isUtf8 } from 'node:buffer';
import { Unreadable } from '../errors.js';
import { quoted } from '../finding.js';

const SAMPLE_BYTES = 512;
const WESTERN = 'windows-1252';

/** A few bytes of Chinese or Korean can be valid UTF-8 by chance; this many cannot. */
const BYTES_THAT_PROVE_UTF8 = 16;

const BYTE_ORDER_MARKS = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const;

/** ASCII in UTF-16, at the start or in a run; `0` is a zero byte and `x` any other. */
const PADDED_ASCII = /^(x0|0x)(\1|$)|(x0){4}/;

/** The encoding that shows in a byte-order mark, or in the zeros that pad ASCII characters. */
export function unicodeEncodingOf(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark));
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  if (marked !== undefined || !sample.includes(0)) return marked?.[1];
  const zeros = Array.from(sample, (byte) => (byte === 0 ? '0' : 'x')).join('');
  if (zeros.startsWith('x000')) return 'utf-32le';
  if (zeros.startsWith('000x')) return 'utf-32be';
  if (!PADDED_ASCII.test(zeros)) return undefined;
  const count = (parity: number) => sample.filter((byte, at) => !byte && at % 2 === parity).length;
  return count(1) > count(0) ? 'utf-16le' : 'utf-16be';
}

const encodingInXmlDeclaration = (bytes: Buffer): string | undefined =>
  /^<\?xml[^>]*\sencoding\s*=\s*["']([\w.-]+)["']/.exec(bytes.toString('latin1', 0, 200))?.[1];

/** The code page that a label names. Editors leave a label of Unicode or ASCII on any file. */
function codePageOf(label: string | undefined): string | undefined {
  if (label === undefined || /^(utf-?(8|16|32)|unicode|(us-)?ascii)/i.test(label)) return undefined;
  try {
    return new TextDecoder(label).encoding;
  } catch {
    throw new Unreadable(`The encoding ${quoted(label)} is unknown. Save the text as UTF-8.`);
  }
}

const linesOf = (text: string): string[] => text.split(/\r\n?|\n/);

function refuse(lineIndex: number, fault: string): never {
  throw new Unreadable(`Line ${lineIndex + 1} ${fault}. Save the text as UTF-8.`);
}

function refuseAt(text: string, index: number, fault: string): never {
  return refuse(linesOf(text.slice(0, index)).length - 1, fault);
}

function refuseAsUtf8(bytes: Buffer, remark = ''): never {
  const lines = linesOf(bytes.toString('latin1'));
  const index = lines.findIndex((line) => !isUtf8(Buffer.from(line, 'latin1')));
  return refuse(index, `is not valid UTF-8${remark}`);
}

function strictly(bytes: Buffer, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function decodeUtf32(bytes: Buffer, encoding: string): string {
  const utf16 = Buffer.alloc(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at += 4) {
    const isWhole = at + 4 <= bytes.length;
    const code = !isWhole
      ? Infinity
      : encoding === 'utf-32le'
        ? bytes.readUInt32LE(at)
        : bytes.readUInt32BE(at);
    if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) {
      refuseAt(utf16.toString('utf16le', 0, length), length, 'is not valid UTF-32');
    }
    if (code > 0xffff) length += utf16.write(String.fromCodePoint(code), length, 'utf16le');
    else length = utf16.writeUInt16LE(code, length);
  }
  return utf16.toString('utf16le', 0, length).replace(/^\ufeff/, '');
}

function decodeAs(bytes: Buffer, encoding: string): string {
  if (encoding.startsWith('utf-32')) return decodeUtf32(bytes, encoding);
  const text = strictly(bytes, encoding);
  if (text !== undefined) return text;
  if (encoding === 'utf-8') refuseAsUtf8(bytes);
  const damaged = new TextDecoder(encoding).decode(bytes);
  return refuseAt(damaged, damaged.indexOf('\ufffd'), `is not valid ${encoding.toUpperCase()}`);
}

/** Bytes 0x80 to 0x9F, which Node 20's TextDecoder reads as ISO-8859-1's control characters. */
const WESTERN_EXTRAS = '€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ';

/** How UTF-8's accents and punctuation look when each byte is read alone. */
const TRACE_OF_UTF8 = /[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\x89][\x80-\xbf]/;

function decodeWestern(bytes: Buffer): string {
  const latin1 = bytes.toString('latin1');
  if (TRACE_OF_UTF8.test(latin1)) refuseAsUtf8(bytes, ', although parts of the text look like it');
  return latin1.replace(/[\x80-\x9f]/g, (byte) => WESTERN_EXTRAS.charAt(byte.charCodeAt(0) - 0x80));
}

/** The accented letters of French, German, Spanish, Portuguese, Italian, Dutch and the Nordics. */
const ALPHABETS = ['àâçéèêëîïôœùûü', 'äöüß', 'áéíóúüñ', 'áàâãçéêíóôõú', 'àèéìòù', 'åæøé', 'åäöé'];

/** What Western text does not have, but text in another code page has when read as if it were. */
const SIGNS_OF_ANOTHER_CODE_PAGE = [
  /[\ufffdƒˆ˜¤¦¨¬¯¸]/,
  // Another script: a run of letters or of signs, or accented letters that are no word.
  /[À-ÖØ-öø-ÿ]{4}|[^\0-\x7f\xa0]{6}/,
  /(?<![A-Za-zÀ-ÿŒœ])(?![àáåèéóÀÅÈÉØ](?![À-ÿ]))[À-ÖØ-öø-ÿŒœ]+(?![A-Za-zÀ-ÿŒœ])/,
  // DOS, Mac OS and Central Europe have letters where Windows-1252 has capitals and signs.
  /[a-zß-öø-ÿ][À-ÖØ-ÞŒ]|[ÀÒÔÕ][A-Za-z][a-z]/,
  /[A-Za-zÀ-ÖØ-öø-ÿ](?![’´–—…·×®™\xad\xa0])[^\0-\x7f\p{Lu}\p{Ll}][A-Za-zÀ-ÖØ-öø-ÿ]/u,
  /[a-z]{2}[‚„¡¿¹£¥¢¾±•‡]|[a-ln-z]³|[³¹º£¥¾€§¶†‡][a-z]{2}/,
  /—[b-z](?![A-Za-zÀ-ÿ])|(?<![\wÀ-ÿ’'])[b-z]—/,
  // A mark that opens and is never closed.
  /‚(?!.{0,300}[‘’])|„(?!.{0,300}[“”"])|¡(?!.{0,300}!)|¿(?!.{0,300}\?)/,
  // Central European letters that land on Western ones, in places where those do not stand.
  /[ìòù][a-z]|[^oistz]ù|õ(?!e)|ñ(?![aeiouáéíóú])|è[aeiou]|(?<![\p{L}’'])è[b-df-hj-qs-tv-z]/u,
  /[aeiouy][æœ]|œ[^udisltn]|[^bcdlruv]ê(?!\p{L})|[ptv]ø[aei]/u,
];

function fitsOneAlphabet(word: string): boolean {
  const accented = word.toLowerCase().match(/[^a-z]/g) ?? [];
  return ALPHABETS.some((alphabet) => accented.every((letter) => alphabet.includes(letter)));
}

const looksWestern = (line: string): boolean =>
  !/[^\0-\x7f]/.test(line) ||
  (!SIGNS_OF_ANOTHER_CODE_PAGE.some((sign) => sign.test(line)) &&
    (line.match(/[A-Za-zÀ-ÖØ-öø-ÿŒœŠšŽžŸ]+/g) ?? []).every(fitsOneAlphabet));

function decodeWithoutMark(bytes: Buffer, codePage: string | undefined): string {
  if (isUtf8(bytes)) {
    const text = bytes.toString();
    if (codePage === undefined || codePage === WESTERN) return text;
    // ISO-2022-JP is written in ASCII's bytes.
    if (isAscii(bytes)) return codePage.startsWith('iso-2022') ? decodeAs(bytes, codePage) : text;
    const evidence = bytes.length - text.replace(/[^\0-\x7f]+/g, '').length;
    if (evidence >= BYTES_THAT_PROVE_UTF8 || strictly(bytes, codePage) === undefined) return text;
    refuseAt(text, text.search(/[^\0-\x7f]/), `could be UTF-8, but is declared as ${codePage}`);
  }
  if (codePage !== undefined && codePage !== WESTERN) return decodeAs(bytes, codePage);
  const text = decodeWestern(bytes);
  if (codePage === WESTERN) {
    const index = text.indexOf('\ufffd');
    return index < 0 ? text : refuseAt(text, index, 'is not valid Windows-1252');
  }
  const index = linesOf(text).findIndex((line) => !looksWestern(line));
  return index < 0 ? text : refuse(index, 'is not valid UTF-8, and its code page is not evident');
}

/**
 * Decodes text by the first that holds: a byte-order mark or the zeros of UTF-16 and UTF-32; valid
 * UTF-8; the declared code page; Windows-1252, if all of it reads as Western European text.
 */
export function decodeText(bytes: Buffer, charset?: string): string {
  const unicode = unicodeEncodingOf(bytes);
  if (unicode !== undefined) return decodeAs(bytes, unicode);
  const codePage = codePageOf(charset) ?? codePageOf(encodingInXmlDeclaration(bytes));
  const text = decodeWithoutMark(bytes, codePage);
  const zero = text.indexOf('\0');
  return zero < 0 ? text : refuseAt(text, zero, 'has a zero byte, as UTF-16 or a binary file has');
}
