import { LimitExceeded, Unreadable } from './errors.js';
import { quoted } from './finding.js';
import { numberFrom, type Json, type JsonObject } from './json.js';

/** Parsed, a small value takes twenty times its bytes, so the size of a body does not bound its memory. */
export const MAX_VALUES = 2_000_000;

export interface ParseOptions {
  maxDepth: number;
  maxValues?: number;
  /** The number of the text's first line in its file. */
  firstLine?: number;
}

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
// eslint-disable-next-line no-control-regex -- JSON forbids exactly these inside a string
const STRING_STOP = /["\\\u0000-\u001f]/g;
const ESCAPE = /\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})/y;
const LITERALS = [
  ['true', true],
  ['false', false],
  ['null', null],
] as const;

/**
 * JSON.parse drops a decimal's trailing zeros and the first of two equal keys, and the lossless
 * parsers on npm copy a string one character at a time, which stalls on a large attachment.
 */
class JsonParser {
  private at = 0;
  private count = 0;

  constructor(
    private readonly text: string,
    private readonly options: ParseOptions,
  ) {}

  document(): Json {
    const value = this.value(1);
    if (this.peek() !== undefined) this.unexpected('the end of the document');
    return value;
  }

  private value(depth: number): Json {
    const { maxDepth, maxValues = MAX_VALUES } = this.options;
    if (++this.count > maxValues)
      throw new LimitExceeded(`The JSON, by ${this.place()},`, `${maxValues} values`);
    const first = this.peek();
    if (first === '"') return this.string();
    if (first === '{' || first === '[') {
      if (depth > maxDepth) {
        throw new LimitExceeded(
          `The nesting at ${this.place()}`,
          `${maxDepth} levels`,
          '--max-depth',
        );
      }
      this.at++;
      return first === '{' ? this.object(depth) : this.array(depth);
    }
    for (const [word, value] of LITERALS) {
      if (!this.text.startsWith(word, this.at)) continue;
      this.at += word.length;
      return value;
    }
    NUMBER.lastIndex = this.at;
    const digits = NUMBER.exec(this.text)?.[0] ?? this.unexpected('a value');
    this.at += digits.length;
    return numberFrom(digits);
  }

  private object(depth: number): JsonObject {
    const object: JsonObject = {};
    if (this.take('}')) return object;
    do {
      if (this.peek() !== '"') this.unexpected('a name in double quotes');
      const keyAt = this.at;
      const key = this.string();
      if (Object.hasOwn(object, key)) this.fail(`the key ${quoted(key)} appears twice`, keyAt);
      if (key === '__proto__') this.fail('"__proto__" is not allowed as a key', keyAt);
      if (!this.take(':')) this.unexpected('":"');
      object[key] = this.value(depth + 1);
    } while (this.continues('}'));
    return object;
  }

  private array(depth: number): Json[] {
    const items: Json[] = [];
    if (this.take(']')) return items;
    do items.push(this.value(depth + 1));
    while (this.continues(']'));
    return items;
  }

  private continues(closer: string): boolean {
    if (this.take(closer)) return false;
    const commaAt = this.at;
    if (!this.take(',')) this.unexpected(`"," or "${closer}"`);
    if (this.peek() === closer) this.fail('JSON does not allow a trailing comma', commaAt);
    return true;
  }

  private string(): string {
    const start = this.at;
    let hasEscapes = false;
    STRING_STOP.lastIndex = start + 1;
    while (STRING_STOP.test(this.text)) {
      const stop = STRING_STOP.lastIndex - 1;
      if (this.text[stop] === '"') {
        this.at = stop + 1;
        return hasEscapes
          ? (JSON.parse(this.text.slice(start, stop + 1)) as string)
          : this.text.slice(start + 1, stop);
      }
      if (this.text[stop] !== '\\') {
        this.fail('a line break, tab or control character inside a string must be escaped', stop);
      }
      ESCAPE.lastIndex = stop;
      if (!ESCAPE.test(this.text)) this.fail('this is no escape; write a backslash as \\\\', stop);
      hasEscapes = true;
      STRING_STOP.lastIndex = ESCAPE.lastIndex;
    }
    return this.fail('this string is never closed', start);
  }

  /** Skips white space and gives the next character. */
  private peek(): string | undefined {
    let code = this.text.charCodeAt(this.at);
    while (code === 0x20 || code === 0x0a || code === 0x0d || code === 0x09) {
      code = this.text.charCodeAt(++this.at);
    }
    return this.text[this.at];
  }

  private take(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  private unexpected(expected: string): never {
    const found = this.peek();
    if (found === '/') this.fail('JSON does not allow comments');
    return this.fail(
      `expected ${expected}, but ${found === undefined ? 'the text ends' : `found ${quoted(found)}`}`,
    );
  }

  private fail(reason: string, at = this.at): never {
    throw new Unreadable(`Invalid JSON at ${this.place(at)}: ${reason}.`);
  }

  private place(at = this.at): string {
    let line = this.options.firstLine ?? 1;
    let lineStart = 0;
    for (let index = 0; index < at; index++) {
      const character = this.text[index];
      if (character === '\n' || (character === '\r' && this.text[index + 1] !== '\n')) {
        line++;
        lineStart = index + 1;
      }
    }
    return `line ${line}, column ${at - lineStart + 1}`;
  }
}

export const parseJson = (text: string, options: ParseOptions): Json =>
  new JsonParser(text, options).document();
