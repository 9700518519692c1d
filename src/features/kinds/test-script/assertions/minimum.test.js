import { shortfallOf } from './minimum.js';

const library = (more) => ({ resourceType: 'Library', ...more });

test('the order of items, and what a server assigns, do not count', () => {
  const minimum = library({
    id: 'a',
    meta: { versionId: '1' },
    author: [{ name: 'x' }, { name: 'y' }],
  });
  expect(
    shortfallOf(
      library({ id: 'b', title: 'More', author: [{ name: 'y' }, { name: 'x' }] }),
      minimum,
    ),
  ).toEqual([]);
});

test('one item cannot stand for two, and each lack is named by its path', () => {
  const minimum = library({ title: 'Wanted', author: [{ name: 'x' }, { name: 'x' }] });
  expect(shortfallOf(library({ title: 'Other', author: [{ name: 'x' }] }), minimum)).toEqual([
    'Library.title',
    'Library.author[1]',
  ]);
});
