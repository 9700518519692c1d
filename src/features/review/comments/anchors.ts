// What a comment's target held when the comment was made, to tell later whether that has changed.
import { createHash } from 'node:crypto';
import { bytesOf } from '../../../fhir/attachment.js';
import { asObject, stringifySorted, type Json, type Resource } from '../../../fhir/json.js';

const TARGET = /^#[A-Z]\w*((?:\.\w+(?:\[\d{1,6}\])?)+)(?::(\d{1,7})(?:-(\d{1,7}))?)?$/;

/** For all of one resource's comments, in characters hashed: about a tenth of a second. */
const MAX_WORK = 50_000_000;
/** What a digest costs beyond its text. */
const WORK_OF_A_DIGEST = 600;
const MAX_LINES = 50_000;
const MAX_CANDIDATES = 100;

const digestOf = (text: string): string =>
  createHash('sha256').update(text).digest('base64url').slice(0, 16);

function once<Key, Value>(known: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!known.has(key)) known.set(key, make());
  return known.get(key) as Value;
}

/** The lines of one attachment. No digest of them is worked out twice. */
class Lines {
  private readonly digests = new Map<string, string>();
  private starts: Map<string, number[]> | undefined;

  constructor(
    private readonly lines: readonly string[],
    private readonly spend: (work: number) => void,
  ) {}

  get count(): number {
    return this.lines.length;
  }

  digestAt(start: number, count: number): string {
    return once(this.digests, `${start} ${count}`, () => {
      const text = this.lines.slice(start, start + count).join('\n');
      this.spend(WORK_OF_A_DIGEST + 2 * text.length);
      return digestOf(text);
    });
  }

  firstDigestAt(start: number): string {
    return start < 0 ? digestOf('') : this.digestAt(start, 1);
  }

  /** Where the lines with this digest are. */
  startsOf(digest: string): number[] {
    if (this.starts === undefined) {
      const starts = (this.starts = new Map<string, number[]>());
      this.lines.forEach((line, start) => once(starts, digestOf(line), () => []).push(start));
      this.spend(WORK_OF_A_DIGEST * this.count);
    }
    return this.starts.get(digest) ?? [];
  }
}

/** Makes and follows the anchors in one resource. Use one for all of its comments. */
export class Anchors {
  private readonly elements = new Map<Json | undefined, string>();
  private readonly attachments = new Map<Json | undefined, Lines>();
  private work = 0;

  constructor(private readonly resource: Resource) {}

  /** Null for a target that is no element and no lines of this resource. */
  of(target: string): string | null {
    const place = this.locate(target);
    if (place === undefined) return null;
    const { value, lines, start, count } = place;
    return lines === undefined
      ? once(this.elements, value, () => digestOf(stringifySorted(value ?? null)))
      : `${lines.firstDigestAt(start)} ${lines.digestAt(start, count)}`;
  }

  /**
   * The target as it is to be written now, for lines may have moved. Nothing if what it held has
   * changed, or if finding that out would take too long.
   */
  follow(target: string, anchor: string | null): string | undefined {
    if (anchor === null) return target;
    const { lines, start = 0, count = 0 } = this.locate(target) ?? {};
    if (lines === undefined) return this.of(target) === anchor ? target : undefined;
    const [firstLine = '', allLines] = anchor.split(' ');
    const isAt = (at: number) => this.work < MAX_WORK && lines.digestAt(at, count) === allLines;
    if (lines.firstDigestAt(start) === firstLine && isAt(start)) return target;
    if (lines.count > MAX_LINES || this.work >= MAX_WORK) return undefined;
    const [found, ...others] = lines.startsOf(firstLine).slice(0, MAX_CANDIDATES).filter(isAt);
    // Lines that are there twice could be either, or neither.
    return found === undefined || others.length > 0 || this.work >= MAX_WORK
      ? undefined
      : target.replace(/:[\d-]+$/, `:${found + 1}-${found + count}`);
  }

  private locate(target: string) {
    const [, path, first, last = first] = TARGET.exec(target) ?? [];
    if (path === undefined) return undefined;
    let value: Json | undefined = this.resource;
    for (const [, name = '', index] of path.matchAll(/\.(\w+)(?:\[(\d+)\])?/g)) {
      const holder: Json | undefined = Array.isArray(value) ? value[0] : value;
      value = Object.hasOwn(asObject(holder) ?? {}, name) ? asObject(holder)?.[name] : undefined;
      if (index !== undefined) value = (Array.isArray(value) ? value : [value])[Number(index)];
    }
    const lines = first === undefined ? undefined : this.linesIn(value);
    const count = Math.max(1, Number(last) - Number(first) + 1);
    return { value, lines, start: Number(first) - 1, count };
  }

  private linesIn(value: Json | undefined): Lines {
    const attachment = Array.isArray(value) ? value[0] : value;
    return once(this.attachments, attachment, () => {
      const text = bytesOf(asObject(attachment) ?? {})?.toString() ?? '';
      return new Lines(text.split(/\r\n?|\n/), (work) => (this.work += work));
    });
  }
}
