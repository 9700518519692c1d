import { generateKeyPairSync } from 'node:crypto';
import { join } from 'node:path';
import { verifyFile } from '../../src/features/packaging/cli/verifying/index.js';
import { AS_ARCHIVE } from './archives.js';
import { folderWith } from './command.js';
import { valuesIn } from './resources.js';

export const fileWith = (name, content) => join(folderWith({ [name]: content }), name);

/** For `CANONRY_SIGNING_KEY`. */
export const newSigningKey = () =>
  generateKeyPairSync('ed25519').privateKey.export({ type: 'pkcs8', format: 'pem' });

export const keysOf = async ({ anonymous }) => (await anonymous.get('/.well-known/jwks.json')).body;

export const exportOf = async (client, { resourceType, id }, query = '') =>
  (await client.get(`${resourceType}/${id}/$package`, query, AS_ARCHIVE)).bytes;

/** As `canonry verify-package --json`, without the cost of starting the command. */
export const verification = (archive, keys, ...dependencies) =>
  verifyFile(
    fileWith('package.tgz', archive),
    [fileWith('keys.json', keys)],
    dependencies.map((it) => fileWith('other.tgz', it)),
  );

/** `kind file-or-artifact` for each problem. */
export const faultsOf = async (...input) =>
  (await verification(...input)).problems.map(
    ({ kind, file, artifact }) => `${kind} ${file ?? artifact}`,
  );

/** The first value of each parameter of `$signature`, and all approvals and waivers. */
export async function signatureOf(client, { resourceType, id }) {
  const { status, body } = await client.get(`${resourceType}/${id}/$signature`);
  if (status !== 200) return status;
  const firsts = body.parameter.map(({ name }) => [name, valuesIn(body, name)[0]]);
  const [approvals, waivers] = ['approval', 'waiver'].map((name) => valuesIn(body, name));
  return { ...Object.fromEntries(firsts), approvals, waivers };
}
