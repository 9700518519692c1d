import { text } from 'node:stream/consumers';
import { Shelf } from './shelf.js';

test('bytes come back whole from memory, from disk, and from across the two', async () => {
  const shelf = new Shelf(5);
  const shelved = [];
  for (const chunks of [['ab'], ['cd', 'ef', 'g'], [], ['hij']])
    shelved.push(await shelf.put(chunks.map((chunk) => Buffer.from(chunk))));
  const texts = await Promise.all([...shelved, shelved[1]].map((read) => text(read())));
  await shelf.close();
  expect(texts).toEqual(['ab', 'cdefg', '', 'hij', 'cdefg']);
});
