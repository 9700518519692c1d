import { generateKeyPairSync } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { disclosureOf, hashOfDisclosure } from './disclosure.js';
import { keyIdOf, pemOf, publicKeyOf, publicPartOf, readPrivateKey } from './keys/key-forms.js';
import { KeyStore } from './keys/key-store.js';
import { isGenuine, openSignature, sign, signedIn, textOf } from './signed-text.js';

const { privateKey } = generateKeyPairSync('ed25519');
const [pem, x] = [pemOf(privateKey), publicPartOf(privateKey)];
const DIGEST = 'a'.repeat(64);

async function signedWith(user) {
  const disclosure = disclosureOf({ releasedBy: user, approvals: [], waivers: [], cases: [] });
  const statement = {
    ...{ kind: 'release', fhir: 'r4', type: 'Library', url: user, time: '2026-01-01T00:00:00Z' },
    ...{
      digest: DIGEST,
      lockDigest: DIGEST,
      closure: [],
      cases: [],
      approvalCount: 0,
      flaggedCount: 0,
      waiverCount: 0,
    },
    tests: { passed: 0, failed: 0, errored: 0, unchecked: 0 },
    _sd: [hashOfDisclosure(disclosure)],
  };
  return { statement, text: textOf({ jws: await sign(statement, privateKey, 'k'), disclosure }) };
}

async function passes(text) {
  const opened = await openSignature(signedIn(text)).catch(() => undefined);
  return opened !== undefined && isGenuine(opened.jws, publicKeyOf(x));
}

test('a signature gives back what was signed, whatever the names hold', () =>
  fc.assert(
    fc.asyncProperty(fc.string({ unit: 'binary' }), async (user) => {
      const { statement, text } = await signedWith(user);
      expect(await openSignature(signedIn(text))).toMatchObject({
        statement,
        record: { releasedBy: user },
      });
      expect(await passes(text)).toBe(true);
    }),
    { seed: 1, numRuns: 30 },
  ));

test('no character of a signature can be changed', async () => {
  const { text } = await signedWith('ana');
  const passed = [];
  for (let at = 0; at < text.length; at++) {
    const next = String.fromCharCode(text.charCodeAt(at) + 1);
    if (await passes(text.slice(0, at) + next + text.slice(at + 1))) passed.push(at);
  }
  expect(passed).toEqual([]);
});

test("a key's id is its thumbprint, as in RFC 8037's example", async () => {
  expect(await keyIdOf('11qYAYKxCrfVS_7TyWQHOg7hcvPapiMlrwIaaPcHURo')).toBe(
    'kPrK_qmxVWaYVA9wwBF6Iuo3vVzz7TxHCTwXBygrS4k',
  );
});

test.each([
  ['PEM', pem],
  ['PEM with CRLF', pem.replaceAll('\n', '\r\n')],
  ['PEM on one line', pem.replaceAll('\n', ' ')],
  ['PEM with escaped line ends', pem.replaceAll('\n', '\\n')],
  ['a JWK', ` ${JSON.stringify(privateKey.export({ format: 'jwk' }))}\n`],
])('a private key is read as %s', (_, text) => {
  expect(publicPartOf(readPrivateKey(text, 'Here'))).toBe(x);
});

test.each([
  '',
  pem.slice(0, 60),
  JSON.stringify({ kty: 'OKP', crv: 'Ed25519', x }),
  '{"d":"secret',
])('what is no private key is refused by its place alone: %#', (text) =>
  expect(() => readPrivateKey(text, 'Here')).toThrow(
    /^Here holds no Ed25519 private key, as PEM or as a JWK. "openssl[^"]+" makes one.$/,
  ),
);

test('a key that cannot be written is kept in memory, and a file in UTF-16 is read', () => {
  const folder = mkdtempSync(join(tmpdir(), 'canonry-test-'));
  const file = join(folder, 'key.pem');
  writeFileSync(file, `\ufeff${pem}`, 'utf16le');
  const store = new KeyStore({ data: join(file, 'data') });
  expect([store.read(), store.keep(privateKey), store.read().equals(privateKey)]).toEqual([
    undefined,
    expect.stringContaining('ENOTDIR'),
    true,
  ]);
  expect(publicPartOf(new KeyStore({ data: folder, signingKeyFile: file }).read())).toBe(x);
  rmSync(folder, { recursive: true });
});
