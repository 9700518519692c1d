import { readFileSync } from 'node:fs';
import { join } from 'node:path';

// Locks name these by digest. A newer edition must ship beside them, and never in their place.
test('what is built in is what the stored locks name', () => {
  const index = join(__dirname, '..', '..', '..', '..', 'dist', 'definitions', 'cql', 'index.json');
  expect(JSON.parse(readFileSync(index, 'utf8')).map(({ name, digest }) => [name, digest])).toEqual(
    [
      ['FHIR', '302f9a1f2790fcc77524dd807e20a48774a1f869bc8a280b0b1ef8784d907a5a'],
      ['FHIRHelpers', '32fb53a711295ccb36e768734b9523ee3949df4bd53e6351bdc414dfd4ba4485'],
    ],
  );
});
