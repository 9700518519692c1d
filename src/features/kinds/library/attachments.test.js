import { contentOf } from './attachments.js';

const holding = (contentType, text) => ({
  contentType,
  data: Buffer.from(text).toString('base64'),
});
const library = {
  resourceType: 'Library',
  content: [
    holding('application/elm+json', 'elm'),
    holding('text/cql; charset=utf-8', 'cql'),
    { contentType: 'text/html', url: 'http://example.org/page' },
  ],
};

test.each([
  [{}, 'cql'],
  [{ index: 0 }, 'elm'],
  [{ contentType: 'application/elm json' }, 'elm'],
])('the content for %j is the %s', (choice, text) => {
  expect(contentOf(library, choice).bytes.toString()).toBe(text);
});

test('an attachment that is only a url is not fetched, and the refusal says so', () => {
  expect(() => contentOf(library, { contentType: 'text/html' })).toThrow(
    /no data here, only the url/,
  );
});
