import { createHash } from 'node:crypto';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { atMost, startBaseline, startCanonry, temporaryFolder } from './support.js';

const EDITS = 50;
const MEGABYTE = 2 ** 20;

const noise = (seed, length) =>
  createHash('shake256', { outputLength: length }).update(String(seed)).digest();

const artifact = (resourceType, content) => ({
  resourceType,
  id: 'large',
  url: `http://example.org/bench/${resourceType}/large`,
  version: '1.0.0',
  name: 'Large',
  title: 'Large',
  status: 'draft',
  ...content,
});

const concepts = () =>
  Array.from({ length: 20_000 }, (_, index) => ({
    code: String(100_000_000 + index * 7919),
    display: `Invented finding ${noise(index, 2).toString('hex')} of the site ${index % 997}, with a complication of kind ${index % 31}`,
  }));

/** Each has 2 MB. Nothing in the attachment repeats, so it can be neither compressed nor shared. */
const LARGE = {
  Library: () => ({
    type: { text: 'Invented' },
    content: [
      { contentType: 'application/pdf', data: noise(0, 1.5 * MEGABYTE).toString('base64') },
    ],
  }),
  ValueSet: () => ({
    compose: { include: [{ system: 'http://example.org/bench/codes', concept: concepts() }] },
  }),
  CodeSystem: () => ({ content: 'complete', concept: concepts() }),
};

const mbIn = (folder) =>
  readdirSync(folder).reduce((sum, file) => sum + statSync(join(folder, file)).size, 0) / MEGABYTE;

/** The whole data folder, while the server runs. */
async function mbAfterEdits(start, resource) {
  const data = temporaryFolder();
  const server = await start(data);
  const url = `${server.base}/${resource.resourceType}/${resource.id}`;
  const headers = {
    authorization: `Bearer ${server.token}`,
    'content-type': 'application/fhir+json',
  };
  const digestOf = (text) => createHash('sha256').update(text).digest('hex');
  const written = [];
  for (let edit = 0; edit <= EDITS; edit++) {
    // Each title has another length, which moves all that follows it.
    const title = `Large${', edited'.repeat(edit)}`;
    const body = JSON.stringify({ ...resource, title });
    const response = await fetch(url, { method: 'PUT', headers, body });
    const text = await response.text();
    if (!response.ok || JSON.parse(text).title !== title)
      throw new Error(`An edit failed: ${text.slice(0, 300)}`);
    written.push(digestOf(text));
  }
  const mb = mbIn(data);
  for (const [index, digest] of written.entries()) {
    const response = await fetch(`${url}/_history/${index + 1}`, { headers });
    if (digestOf(await response.text()) !== digest)
      throw new Error(`Revision ${index + 1} is not what was written`);
  }
  await server.stop();
  return mb;
}

export async function diskBench() {
  const rows = [];
  for (const [type, contentOf] of Object.entries(LARGE)) {
    const resource = artifact(type, contentOf());
    const ours = await mbAfterEdits(startCanonry, resource);
    const before = await mbAfterEdits(startBaseline, resource);
    rows.push(
      atMost(
        `Disk after ${EDITS} edits of a 2 MB ${type}'s title, against the last release`,
        ours / before,
        // The target is 10 MB.
        Number((10 / before).toFixed(3)),
        `${ours.toFixed(1)} against ${before.toFixed(1)} MB`,
      ),
    );
  }
  return rows;
}
