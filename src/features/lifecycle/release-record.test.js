import { dependency, stored } from '../../core/binding/binding.fixtures.js';
import { canonicalOf } from '../../core/binding/dependency.js';
import { withoutReleaseRecord, withReleaseLabel, withResolvedVersions } from './release-record.js';

const [root, listed, deep] = [stored('Root|1'), stored('Listed|1'), stored('Deep|2')];
const needed = [
  dependency(root, listed),
  dependency(listed, deep),
  dependency(root, deep),
  dependency(deep, root),
];
const draft = (resourceType, more) => ({ resourceType, url: root.url, version: '1', ...more });
const library = draft('Library', {
  relatedArtifact: [{ type: 'depends-on', resource: canonicalOf(listed) }],
});
const released = (resource) => withResolvedVersions(resource, 'r4', needed, canonicalOf);

test('a release lists each version that it needs once, and not itself', () => {
  expect(released(library).relatedArtifact.map(({ resource }) => resource)).toEqual(
    [listed, deep].map(canonicalOf),
  );
});

test('a type with no relatedArtifact lists them in extensions', () => {
  expect(
    released(draft('ValueSet')).extension.map(
      ({ valueRelatedArtifact }) => valueRelatedArtifact.resource,
    ),
  ).toEqual([listed, deep].map(canonicalOf));
});

test.each([library, draft('ValueSet')])(
  'the next draft of a $resourceType has none of what the release added',
  (resource) => {
    expect(withoutReleaseRecord(withReleaseLabel(released(resource), 'Spring'))).toEqual(resource);
  },
);
