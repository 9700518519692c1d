import { breakingChanges } from '../../comparison/breaking-changes.js';
import { MEASURE_COMPARISON } from './measure-comparison.js';
import { groupOf, measureOf, naming } from './measure.fixtures.js';

const breaks = (older, newer) => breakingChanges(older, newer, [], MEASURE_COMPARISON);
const group = groupOf('initial-population', 'numerator');

test('what a report loses, or means otherwise, is a break', () => {
  const older = measureOf('ratio', {
    ...groupOf('initial-population', 'initial-population', 'numerator'),
    stratifier: [naming('Age')],
  });
  const newer = measureOf('proportion', { ...group, basis: 'Encounter' });
  expect(breaks({ ...older, supplementalData: [naming('Payer')] }, newer)).toEqual([
    'The scoring of group 1 changed from ratio to proportion.',
    'The population basis of group 1 changed from boolean to Encounter.',
    'The population "initial-population" (2) of group 1 was removed.',
    'The stratifier "Age" of group 1 was removed.',
    'The supplemental data "Payer" was removed.',
  ]);
});

test('additions, new ids and a new order of populations are none', () => {
  const newer = { id: 'new', ...groupOf('numerator', 'denominator', 'initial-population') };
  expect(breaks(measureOf('ratio', group), measureOf('ratio', newer, group))).toEqual([]);
});
