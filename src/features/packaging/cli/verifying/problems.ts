import type { Identity } from '../../../signatures/statement.js';
import { formatCanonical } from '../../../../versioning/canonical.js';

export interface Problem {
  kind: 'changed' | 'swapped' | 'added' | 'removed' | 'moved' | 'not-signed' | 'unknown-key';
  /** Null for something removed whose file is not known. */
  file: string | null;
  /** Its canonical, or its type if it has no url. */
  artifact: string | null;
  message: string;
}

export const nameOf = ({ type, url, version }: Identity): string =>
  url === undefined ? type : formatCanonical(url, version ?? '');

export const isSameCanonical = (a: Identity, b: Identity): boolean =>
  a.type === b.type && a.url === b.url && a.version === b.version;

export const problem = (
  kind: Problem['kind'],
  { path, resource }: { path?: string; resource?: Identity | undefined },
  message: string,
): Problem => ({ kind, file: path ?? null, artifact: resource ? nameOf(resource) : null, message });

export const NOT_AS_RELEASED = 'Its content is not what was released.';
