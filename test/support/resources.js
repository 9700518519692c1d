import { randomUUID } from 'node:crypto';

export const newUrl = (type = 'Library') => `http://example.org/test/${type}/${randomUUID()}`;

/** An invented draft Library with all that a release asks for, under a url of its own. */
export const library = (fields = {}) => ({
  resourceType: 'Library',
  url: newUrl(),
  version: '1.0.0',
  name: 'Invented',
  title: 'Invented',
  status: 'draft',
  experimental: true,
  publisher: 'Tests',
  description: 'Invented for a test.',
  type: {
    coding: [
      { system: 'http://terminology.hl7.org/CodeSystem/library-type', code: 'logic-library' },
    ],
  },
  ...fields,
});

export const attachment = (contentType, content) => ({
  contentType,
  data: Buffer.from(content).toString('base64'),
});

/** A resource without what the server may change. */
export function contentOf({ id, meta: { versionId, lastUpdated, ...meta } = {}, ...rest }) {
  return Object.keys(meta).length > 0 ? { ...rest, meta } : rest;
}

/** The resources in a Bundle, but for outcomes and includes. */
export const resourcesIn = (bundle, mode = 'match') =>
  (bundle.entry ?? [])
    .filter(({ search }) => (search?.mode ?? 'match') === mode)
    .map(({ resource }) => resource);

export const linkIn = (bundle, relation) =>
  bundle.link.find((link) => link.relation === relation)?.url;

/** The values of the parameters of one name. One with parts becomes an object. */
export function valuesIn({ parameter = [] }, name) {
  const valueOf = (item) =>
    item.part
      ? Object.fromEntries(item.part.map((part) => [part.name, valueOf(part)]))
      : (item.resource ?? item[Object.keys(item).find((key) => key.startsWith('value'))]);
  return parameter.filter((item) => item.name === name).map(valueOf);
}

/** An OperationOutcome's text, to match against. */
export const diagnosticsOf = ({ body }) =>
  body.issue.map(({ diagnostics }) => diagnostics).join('\n');
