import { scopeOf } from './binding-scope.js';

export const BASE = 'http://example.org/fhir';

let lastKey = 0;

/** A stored row, from `Name|VERSION`. Later rows rank higher. */
export function stored(nameAndVersion, status = 'active', more = {}) {
  const [name, version = ''] = nameAndVersion.split('|');
  const { type = 'Library', base = BASE } = more;
  const key = ++lastKey;
  return {
    ...{ key, rank: key, fhir: 'r4', type, id: `${name}-${key}`, url: `${base}/${type}/${name}` },
    ...{ name, version, status, revision: 1, digest: `digest-${key}`, deleted: false },
    ...{ lastEditor: 'author', date: null },
    ...more,
  };
}

export const edgeTo = (target, more = {}) => ({
  ...{ path: 'Library.relatedArtifact[0].resource', target, form: 'canonical' },
  ...{ relation: 'depends-on', followed: true, owned: false },
  ...more,
});

/** An edge that is bound to a row, or missing if it is given a text. */
export const dependency = (source, to, more = {}) => ({
  ...edgeTo(to.url ?? to),
  ...{ source, scope: scopeOf(), nearMisses: [] },
  ...(to.url ? { status: 'resolved', artifact: to } : { status: 'missing' }),
  ...more,
});
