import { randomUUID } from 'node:crypto';

const SHAREABLE = { description: 'Invented for a test.', status: 'active' };

/**
 * The files of an invented guide under a base of its own. Rule includes Shared, and the Measure
 * names Rule. Alone needs only the vendored value set. The CQL uses no model, so it compiles quickly.
 */
export function inventedGuide() {
  const name = `g${randomUUID().slice(0, 8)}`;
  const base = `http://example.org/${name}`;
  const drinks = `http://terms.example.org/${name}/ValueSet/2.999.1`;
  const loaded = (id) => ({
    resourceType: 'Library',
    id,
    ...SHAREABLE,
    content: [{ id: `ig-loader-${id}.cql` }],
  });
  const files = {
    'ig.ini': '[IG]\nig = input/guide.json\n',
    'input/guide.json': {
      resourceType: 'ImplementationGuide',
      id: name,
      url: `${base}/ImplementationGuide/${name}`,
      version: '1.0.0',
      name: 'Invented',
      status: 'draft',
      publisher: name,
      packageId: `example.${name}`,
      fhirVersion: ['4.0.1'],
    },
    'input/cql/Shared.cql': "library Shared version '1.0.0'\n\ndefine Limit: 65\n",
    'input/cql/Rule.cql':
      "library Rule version '1.0.0'\n\ninclude Shared version '1.0.0'\n\ndefine Old: 70 > Shared.Limit\n",
    'input/cql/Alone.cql': `library Alone version '1.0.0'\n\nvalueset "Clear drinks": '${drinks}'\n\ndefine One: 1\n`,
    'input/resources/Shared.json': loaded('Shared'),
    'input/resources/Rule.json': loaded('Rule'),
    'input/resources/Age.json': {
      resourceType: 'Measure',
      id: 'Age',
      name: 'Age',
      ...SHAREABLE,
      library: [`${base}/Library/Rule|1.0.0`],
    },
    'input/vocabulary/drinks.json': {
      resourceType: 'ValueSet',
      id: '2.999.1',
      url: drinks,
      version: '20260101',
      status: 'active',
      date: '2026-01-01',
    },
  };
  return { name, base, drinks, files, packageId: `example.${name}` };
}

/** The files with a text replaced in one of them. */
export function edited(files, path, before, after) {
  const text = typeof files[path] === 'string' ? files[path] : JSON.stringify(files[path]);
  if (!text.includes(before)) throw new Error(`${path} does not hold ${before}`);
  return { ...files, [path]: text.replace(before, after) };
}

export function formOf(files) {
  const form = new FormData();
  for (const [path, content] of Object.entries(files).filter(([, it]) => it !== undefined)) {
    const isBytes = typeof content === 'string' || Buffer.isBuffer(content);
    form.append('file', new Blob([isBytes ? content : JSON.stringify(content)]), path);
  }
  return form;
}

/** Pushes over REST, and gives the report. */
export async function push(client, files, query = {}) {
  const { status, body, text } = await client.post(
    `/api/change-sets/push?${new URLSearchParams(query)}`,
    formOf(files),
  );
  if (status !== 200) throw new Error(`Pushing gave ${status}: ${text}`);
  return body;
}

export const statusOf = async (client, id) => (await client.get(`/api/change-sets/${id}`)).body;

export const step = (client, id, name, body = {}) =>
  client.post(`/api/change-sets/${id}/${name}`, body);

/** `change Type/name|version` for each member, sorted. */
export const changesIn = ({ members }) =>
  members
    .map(({ change, canonical }) => `${change} ${canonical.split('/').slice(-2).join('/')}`)
    .sort();

export const problemsIn = ({ gates }) => gates.flatMap(({ problems }) => problems);

/** Approves and releases as the admin, and throws if that is refused. */
export async function approveAndRelease({ admin }, id) {
  for (const name of ['approve', 'release']) {
    const { status, text } = await step(admin, id, name);
    if (status !== 200) throw new Error(`${name} gave ${status}: ${text}`);
  }
}

export const cqlOf = async (client, canonical) =>
  (await client.get('Library/$content', { canonical })).text;

/** The canonicals of all that a release is locked to. */
export async function lockedBy(client, canonical) {
  const query =
    '($c: String!) { resolve(canonical: $c) { lock { entries { followed target { url version } } } } }';
  const { resolve } = await client.data(`query ${query}`, { c: canonical });
  return [
    ...new Set(
      resolve.lock.entries.flatMap(({ followed, target }) =>
        followed && target?.url ? `${target.url}|${target.version}` : [],
      ),
    ),
  ].sort();
}
