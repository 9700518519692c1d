import fc from 'fast-check';
import { edgesOf } from '../../../core/binding/graph/edges.js';
import { referencesIn } from '../../kinds/library/library-references.js';
import { GuideLinks } from './guide-links.js';
import { addFollowers } from './plan.js';
import { VersionMover } from './version-mover.js';

const BASE = 'http://example.org/g';

const index = {
  read(resource, fhir) {
    const { edges, offers } = referencesIn(resource, []);
    return { node: { edges: [...edgesOf(resource, fhir), ...edges] }, offers };
  },
};

function item(reference, fields, ownership = 'own') {
  const [resourceType, id] = reference.split('/');
  return {
    reference,
    ownership,
    resource: { resourceType, id, url: `${BASE}/${reference}`, version: '1.0.0', ...fields },
  };
}

const withCql = (cql) => ({
  content: [{ contentType: 'text/cql', data: Buffer.from(cql).toString('base64') }],
});
const shared = item('Library/shared-id', {
  url: `${BASE}/Library/Shared`,
  ...withCql("library Shared version '1.0.0'"),
});
const theirs = item(
  'Library/Theirs',
  { url: 'http://other.example/Library/Theirs', ...withCql("library Theirs version '1.0.0'") },
  'vendored',
);

function linksOf(source) {
  const definition = item('ImplementationGuide/example.g');
  const guide = { fhir: 'r4', base: BASE, definition, items: [shared, theirs, source] };
  const links = new GuideLinks(guide, index);
  return {
    links: links.of(source),
    mover: new VersionMover(guide, links, { of: () => undefined }),
  };
}

test.each([
  [`${BASE}/Library/Shared|1.0.0`, `${BASE}/Library/Shared|2.0.0`],
  ['Library/Shared|1.0.0', 'Library/shared-id|2.0.0'],
  ['http://old.example/Library/Shared|1.0.0', `${BASE}/Library/Shared|2.0.0`],
  [`${BASE}/Library/Shared`, `${BASE}/Library/Shared`],
  [`${BASE}/Library/Shared|0.9.0`, `${BASE}/Library/Shared|0.9.0`],
  ['http://old.example/Library/Shared|0.9.0', 'http://old.example/Library/Shared|0.9.0'],
  ['http://other.example/Library/Theirs|1.0.0', 'http://other.example/Library/Theirs|1.0.0'],
])('when Shared becomes 2.0.0, %s becomes %s', (written, moved) => {
  const measure = item('Measure/M', {
    relatedArtifact: [
      { type: 'depends-on', resource: written },
      { type: 'predecessor', resource: written },
    ],
  });
  const { links, mover } = linksOf(measure);
  const result = mover.moved(
    measure.resource,
    '2.0.0',
    links.filter((it) => !it.isPinnedElsewhere),
    () => '2.0.0',
  );
  expect(result.relatedArtifact.map(({ resource }) => resource)).toEqual([moved, written]);
  expect(measure.resource.relatedArtifact[0].resource).toBe(written);
});

test.each([
  ["Shared version '1.0.0'", [shared]],
  ["Shared version '0.9.0'", [shared]],
  ['example.g.Shared', [shared]],
  ["other.package.Shared version '1.0.0'", []],
  ["Theirs version '1.0.0'", [theirs]],
  ["Theirs version '2.0.0'", []],
])('include %s means the right file', (line, targets) => {
  expect(
    linksOf(item('Library/User', withCql(`library User include ${line}`))).links.map(
      ({ target }) => target,
    ),
  ).toEqual(targets);
});

test('exactly what leads to a change follows it, also in a circle', () => {
  const node = fc.nat(7);
  fc.assert(
    fc.property(
      fc.array(fc.array(node, { maxLength: 3 }), { minLength: 8, maxLength: 8 }),
      fc.uniqueArray(node, { maxLength: 2 }),
      (needs, changed) => {
        const leads = (from, seen = []) =>
          changed.includes(from) ||
          (!seen.includes(from) && needs[from].some((to) => leads(to, [...seen, from])));
        const moving = new Set(changed);
        addFollowers(moving, new Map(needs.entries()));
        expect([...moving].sort()).toEqual([...needs.keys()].filter((from) => leads(from)));
      },
    ),
    { seed: 1 },
  );
});
