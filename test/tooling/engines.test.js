import { readFileSync } from 'node:fs';
import { minVersion, satisfies } from 'semver';
import { inProject } from '../support/command.js';

const readJson = (name) => JSON.parse(readFileSync(inProject(name), 'utf8'));

test('every locked package accepts the oldest Node that Canonry promises', () => {
  const oldest = minVersion(readJson('package.json').engines.node);
  const excluding = Object.entries(readJson('package-lock.json').packages)
    .filter(([, { engines }]) => !satisfies(oldest, engines?.node ?? '*'))
    .map(([folder, { engines }]) => `${folder} needs Node ${engines.node}`);
  expect(excluding).toEqual([]);
});
