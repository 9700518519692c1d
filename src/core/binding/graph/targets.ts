import { splitFragment, type Canonical } from '../../../versioning/canonical.js';
import { isByName, type Edge } from './edge.js';

const TYPE_AND_ID = /(?:^|\/)([A-Z][A-Za-z]+)\/[^/]+$/;
// Unlike a resource's id, an element's may hold `[x]` and a slice's name.
const ELEMENT_OF_PROFILE = /^(?<container>[^#]+\/StructureDefinition\/[^#]+)#(?<fragment>[^|]+)$/;
const FIXTURE_FILE = /^(?:[^:]*\/)?([A-Z][A-Za-z]+)[/-]([A-Za-z0-9.-]{1,64})\.(?:json|xml)$/;
const MAX_NAME_LENGTH = 200;

/** A target, taken apart. */
export interface Target extends Canonical {
  fragment?: string | undefined;
  /** From a reference's `/_history/N`. */
  revision?: string | undefined;
}

/** Never refuses: what others published may be malformed, and is then simply not found. */
export function readTarget(text: string): Target {
  const parts: { container?: string; fragment?: string } | undefined =
    splitFragment(text) ?? ELEMENT_OF_PROFILE.exec(text)?.groups;
  const container = parts?.container ?? text;
  const [, url = container, version] = /^(.+?)(?:\||%7[Cc])(.+)$/s.exec(container) ?? [];
  const [, current = url, revision] = /^(.+)\/_history\/([^/]+)$/s.exec(url) ?? [];
  return { url: current, version, fragment: parts?.fragment, revision };
}

export const isRelative = (url: string): boolean => /^[A-Z][A-Za-z]+\/[^/]+$/.test(url);

/** `Patient/example` for `fixtures/Patient/example.json`, which is how TestScripts name fixtures. */
export function referenceForFile(path: string): string | undefined {
  const [, type, id] = FIXTURE_FILE.exec(path) ?? [];
  return type && `${type}/${id ?? ''}`;
}

/** The type in `…/Type/id`, which is how most urls are made. */
export const typeNamedBy = (target: string): string | undefined =>
  TYPE_AND_ID.exec(readTarget(target).url)?.[1];

/** What stands before `/Type/id`. */
export function baseOf(url: string | null): string | undefined {
  const start = TYPE_AND_ID.exec(url ?? '')?.index;
  return start ? url?.slice(0, start) : undefined;
}

/** The last step of a url: the same however the url is written, and under whichever base. */
export function lastNameIn(target: string): string {
  const [url = ''] = target.split(/[|#]|%7[Cc]|\/_history\//, 1);
  const name = url.split(/[/:]/).findLast((step) => step !== '') ?? '';
  // It is a key of an index, which takes neither a NUL nor any length.
  return name
    .replace(/[\0\p{Cs}]/gu, '')
    .toLowerCase()
    .slice(0, MAX_NAME_LENGTH)
    .replace(/\p{Cs}/u, '');
}

/** The names under which an edge is indexed. */
export function indexNamesOf(edge: Edge): string[] {
  const ofFile = edge.form === 'reference' ? referenceForFile(edge.target) : undefined;
  const written = isByName(edge) ? (edge.cql?.name ?? '') : edge.target;
  return [written, ...(ofFile === undefined ? [] : [ofFile])].map(lastNameIn);
}
