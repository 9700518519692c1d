import { buffer } from 'node:stream/consumers';
import { gunzipSync, gzipSync } from 'node:zlib';
import { extract, pack } from 'tar-stream';
import { folderWith } from './command.js';

export const AS_ARCHIVE = { accept: 'application/tar+gzip' };

/** Files by path. An object becomes JSON, and `[header]` an entry with that header and no content. */
export function tarOf(files) {
  const tar = pack();
  for (const [name, content] of Object.entries(files)) {
    const isBytes = typeof content === 'string' || Buffer.isBuffer(content);
    if (Array.isArray(content)) tar.entry({ name, ...content[0] });
    else tar.entry({ name }, isBytes ? content : JSON.stringify(content));
  }
  tar.finalize();
  return buffer(tar);
}

/** A tar file with this text in one field of its first header, and a checksum that fits. */
export function withHeaderField(tar, offset, text) {
  const bytes = Buffer.from(tar);
  bytes.write(text.slice(0, 12), offset);
  bytes.fill(' ', 148, 156);
  const sum = bytes.subarray(0, 512).reduce((total, byte) => total + byte);
  bytes.write(`${sum.toString(8).padStart(6, '0')}\0`, 148);
  return bytes;
}

export const archiveOf = async (files) => gzipSync(await tarOf(files));

export const packageWith = (manifest, ...resources) =>
  archiveOf({
    'package/package.json': { version: '1.0.0', fhirVersions: ['4.0.1'], ...manifest },
    ...Object.fromEntries(resources.map((resource, index) => [`package/${index}.json`, resource])),
  });

/** The JSON files of a `.tgz`, by path. `read` may keep them as bytes. */
export async function filesIn(archive, read = JSON.parse) {
  const [entries, files] = [extract(), {}];
  entries.end(gunzipSync(archive));
  for await (const entry of entries) files[entry.header.name] = read(await buffer(entry));
  return files;
}

export const importArchive = (server, bytes, ...flags) =>
  server.command('import', `${folderWith({ 'in.tgz': bytes })}/in.tgz`, '--json', ...flags);

/** As `importArchive`, without the cost of starting the command. Gives the reasons by kind. */
export async function postArchive(client, bytes, query = '') {
  const { body } = await client.post(`$import?name=in.tgz&${query}`, bytes, {
    'content-type': 'application/tar+gzip',
  });
  const reasons = (kind) =>
    body.parameter.filter(({ name }) => name === kind).map(({ part }) => part[1].valueString);
  return {
    created: body.parameter[0].valueInteger,
    refused: reasons('refused'),
    warnings: reasons('warnings'),
  };
}
