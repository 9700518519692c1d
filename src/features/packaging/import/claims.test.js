import { digestOf } from '../../../fhir/digest.js';
import { Claims } from './claims.js';

const [SOURCE, BUILT] = [false, true].map((isBuiltCopy) => ({ file: 'a.json', isBuiltCopy }));
const narrative = (status) => ({ text: { status, div: '<div>Hello</div>' } });

function arrival(fields, url = 'http://example.org/a') {
  const resource = { resourceType: 'ValueSet', ...fields };
  const metadata = { url, version: fields.version ?? '1' };
  return { id: 'a', submission: { fhir: 'r4', resource, metadata, digest: digestOf(resource) } };
}

test.each([
  [{}, SOURCE, 'equal'],
  [narrative('generated'), SOURCE, 'same-substance'],
  [{ meta: { source: 'urn:a' } }, SOURCE, 'same-substance'],
  [narrative('additional'), SOURCE, 'conflict'],
  [{ title: 'Other' }, SOURCE, 'conflict'],
  [{ title: 'Other' }, BUILT, 'built-copy'],
  [{ version: '2' }, BUILT, 'first'],
])('after a source, %j from %j is %s', async (fields, where, verdict) => {
  const claims = new Claims();
  claims.add(arrival({}), SOURCE);
  expect((await claims.judge(arrival(fields), where)).verdict).toBe(verdict);
});

test('two built copies conflict as any two files do', async () => {
  const claims = new Claims();
  claims.add(arrival({}), BUILT);
  expect((await claims.judge(arrival({ title: 'Other' }), BUILT)).verdict).toBe('conflict');
});

test('without a url, one id makes a built copy but no conflict', async () => {
  const [claims, other] = [new Claims(), arrival({ title: 'Other' }, null)];
  claims.add(arrival({}, null), SOURCE);
  const rivalries = await Promise.all([SOURCE, BUILT].map((where) => claims.judge(other, where)));
  expect(rivalries.map(({ verdict }) => verdict)).toEqual(['first', 'built-copy']);
});
