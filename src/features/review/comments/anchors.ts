// What a comment's target held when the comment was made, to tell later whether that has changed.
import { createHash } from 'node:crypto';
import { bytesOf } from '../../../fhir/attachment.js';
import { asObject, stringifySorted, type Json, type Resource } from '../../../fhir/json.js';

const TARGET = /^#[A-Z]\w*((?:\.\w+(?:\[\d{1,6}\])?)+)(?::(\d{1,7})(?:-(\d{1,7}))?)?$/;

const digestOf = (text: string): string =>
  createHash('sha256').update(text).digest('base64url').slice(0, 16);

function locate(resource: Resource, target: string) {
  const [, path, first, last = first] = TARGET.exec(target) ?? [];
  if (path === undefined) return undefined;
  let value: Json | undefined = resource;
  for (const [, name = '', index] of path.matchAll(/\.(\w+)(?:\[(\d+)\])?/g)) {
    const holder: Json | undefined = Array.isArray(value) ? value[0] : value;
    value = Object.hasOwn(asObject(holder) ?? {}, name) ? asObject(holder)?.[name] : undefined;
    if (index !== undefined) value = [value].flat()[Number(index)];
  }
  if (first === undefined) return { value };
  const lines = (bytesOf(asObject([value].flat()[0]) ?? {})?.toString() ?? '').split(/\r\n?|\n/);
  return { lines, start: Number(first) - 1, count: Math.max(1, Number(last) - Number(first) + 1) };
}

/** Null for a target that is no element and no lines of this resource. */
export function anchorOf(resource: Resource, target: string): string | null {
  const place = locate(resource, target);
  if (place === undefined) return null;
  if (place.lines === undefined) return digestOf(stringifySorted(place.value ?? null));
  return `${digestOf(place.lines[place.start] ?? '')} ${digestOf(place.lines.slice(place.start, place.start + place.count).join('\n'))}`;
}

/** The target as it is to be written now, for lines may have moved; nothing if what it held has changed. */
export function followAnchor(
  resource: Resource,
  target: string,
  anchor: string | null,
): string | undefined {
  if (anchor === null || anchorOf(resource, target) === anchor) return target;
  const { lines, count = 0 } = locate(resource, target) ?? {};
  const [firstLine, allLines] = anchor.split(' ');
  const starts = (lines ?? [])
    .flatMap((line, index) => (digestOf(line) === firstLine ? index : []))
    .slice(0, 100);
  const [start, ...others] = starts.filter(
    (index) => digestOf((lines ?? []).slice(index, index + count).join('\n')) === allLines,
  );
  // Lines that are there twice could be either, or neither.
  return start === undefined || others.length > 0
    ? undefined
    : target.replace(/:[\d-]+$/, `:${start + 1}-${start + count}`);
}
