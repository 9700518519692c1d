import fc from 'fast-check';
import { Unreadable } from '../errors.js';
import { decodeText, unicodeEncodingOf } from './text.js';

function utf32le(text) {
  return Buffer.from(Uint32Array.from([...text], (character) => character.codePointAt(0)).buffer);
}

const UNICODE = {
  'utf-8': (text) => Buffer.from(text),
  'utf-16le': (text) => Buffer.from(text, 'utf16le'),
  'utf-16be': (text) => Buffer.from(text, 'utf16le').swap16(),
  'utf-32le': utf32le,
  'utf-32be': (text) => utf32le(text).swap32(),
};

/** Encodes by turning ICU's decoder round. Streaming bypasses Node's faulty Windows-1252. */
function inCodePage(text, encoding) {
  const allBytes = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  const characters = new TextDecoder(encoding).decode(allBytes, { stream: true });
  const bytes = [...text].map((character) => characters.indexOf(character));
  if (bytes.includes(-1)) throw new Error(`${encoding} cannot hold ${text}`);
  return Buffer.from(bytes);
}

const western = (text) => inCodePage(text, 'windows-1252');
const SHIFT_JIS = Buffer.from('93fa967b8cea', 'hex');
const onLineTwo = (bytes) => Buffer.concat([Buffer.from('{\r\n"a": "'), bytes, Buffer.from('"}')]);

describe('Unicode', () => {
  test.each(Object.keys(UNICODE))('%s is read with and without a byte-order mark', (encoding) => {
    fc.assert(
      fc.property(fc.string({ unit: 'grapheme' }), (content) => {
        const text = `{"a": "${content}"}`;
        expect(decodeText(UNICODE[encoding](text))).toBe(text);
        expect(decodeText(UNICODE[encoding](`\ufeff${text}`), 'iso-8859-1')).toBe(text);
      }),
      { seed: 1 },
    );
  });

  test.each(['utf-16le', 'utf-16be'])(
    '%s is recognised when it does not begin in ASCII',
    (encoding) => {
      expect(unicodeEncodingOf(UNICODE[encoding]('一言 library A'))).toBe(encoding);
    },
  );

  test.each([
    ['UTF-16 that is cut short', UNICODE['utf-16le']('a\nbc').subarray(0, -1)],
    ['UTF-32 that is cut short', utf32le('a\nbc').subarray(0, -1)],
    ['a zero byte', Buffer.from('abc\nd\0e')],
    ['Windows-1252 behind the mark of UTF-8', Buffer.from('\xef\xbb\xbfa\ncaf\xe9', 'latin1')],
  ])('%s is refused with its line', (_, bytes) => {
    expect(() => decodeText(bytes)).toThrow(/^Line 2 /);
  });
});

describe('a declared code page', () => {
  test('is taken from the charset, else from the XML declaration', () => {
    const xml = '<?xml version="1.0" encoding="windows-1251"?><a b="Доза"/>';
    expect(decodeText(inCodePage(xml, 'windows-1251'))).toBe(xml);
    expect(decodeText(SHIFT_JIS, 'Shift_JIS')).toBe('日本語');
  });

  test.each(['windows-1252', 'ISO-8859-1'])('%s has the signs from 0x80 to 0x9F', (charset) => {
    const text = '€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ';
    expect(decodeText(western(text), charset)).toBe(text);
  });

  test('gives way to bytes that are evidently something else', () => {
    expect(decodeText(Buffer.from('café'), 'iso-8859-1')).toBe('café');
    expect(decodeText(Buffer.from('café'), 'utf-16')).toBe('café');
    expect(decodeText(Buffer.from('Суточная доза'), 'windows-1251')).toBe('Суточная доза');
    expect(decodeText(western('café'), 'utf-8')).toBe('café');
  });

  test('is refused if it is unknown, or if the bytes could as well be UTF-8', () => {
    expect(() => decodeText(Buffer.from('a'), 'klingon')).toThrow(/"klingon" is unknown/);
    expect(() => decodeText(Buffer.from('é'), 'gbk')).toThrow(/could be UTF-8/);
  });
});

describe('text that declares nothing and is not UTF-8', () => {
  test.each([
    'The patient’s “usual” dose—5 µg/m² ± 10% at 37 °C… © 2020 Acme®, SNOMED CT™, €5',
    'Évaluation à domicile : l’œdème a été créé, « où ça ? », hôpital, première',
    'Größe, Übelkeit und Maßnahmen für Ärzte: „täglich“',
    '¿Cuántos años? ¡Atención, niño! 1º día',
    'Informações de saúde: a avaliação é rápida',
    'Blåbær på øen, Malmö, perché è così, José Müller',
  ])('is read as Windows-1252 where that is evident: %s', (text) => {
    expect(decodeText(western(text))).toBe(text);
  });

  test.each([
    ['Shift-JIS', SHIFT_JIS],
    ['Cyrillic', inCodePage('Доза', 'windows-1251')],
    ['one Cyrillic word', inCodePage('не', 'koi8-r')],
    ['Greek', inCodePage('δόση', 'windows-1253')],
    ['Polish', inCodePage('Ciśnienie było', 'windows-1250')],
    ['Czech', inCodePage('Léčba dětí', 'windows-1250')],
    ['Turkish', inCodePage('Kan basıncı', 'windows-1254')],
    ['Mac OS Roman', inCodePage('café', 'macintosh')],
    ['DOS', Buffer.from('caf\x82', 'latin1')],
    ['UTF-8 that is cut short', Buffer.from('café').subarray(0, -1)],
    ['UTF-8 mixed with Windows-1252', Buffer.concat([Buffer.from('é '), western('café')])],
  ])('is refused with its line where it is not: %s', (_, bytes) => {
    expect(() => decodeText(onLineTwo(bytes))).toThrow(/^Line 2 is not valid UTF-8/);
  });

  test('any bytes give text or a refusal', () => {
    const charset = fc.constantFrom(undefined, 'latin1', 'shift_jis', 'utf-16', 'iso-2022-kr');
    fc.assert(
      fc.property(fc.uint8Array(), charset, (bytes, declared) => {
        try {
          return typeof decodeText(Buffer.from(bytes), declared) === 'string';
        } catch (error) {
          return error instanceof Unreadable;
        }
      }),
      { seed: 1, numRuns: 1000 },
    );
  });
});
