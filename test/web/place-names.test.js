import { listsIn, placeInWords } from '../../web/app/review/members/place-names.ts';

const resource = {
  group: [
    { population: [{}, { code: { coding: [{ code: 'numerator', display: 'Numerator' }] } }] },
  ],
  action: [{ title: 'Offer water', action: [{ title: 'Again' }] }],
  parameter: [{ name: 'Not this one' }],
};

test.each([
  ['Measure.description', 'Description'],
  [
    'Measure.group[0].population[1].description',
    'Group 1 › Population 2 (Numerator) › Description',
  ],
  ['PlanDefinition.action[0].action[0]', 'Action 1 (Offer water) › Action 1'],
  ['PlanDefinition.action[7].title', 'Action 8 › Title'],
  ['Library.parameter[0].documentation', 'Parameter 1 › Documentation'],
])('%s is told as %s', (path, words) => {
  expect(placeInWords(path, resource)).toBe(words);
});

test('only lists with a change inside an item are loaded', () => {
  const paths = ['Measure.group[0].description', 'Measure.topic[1]', 'Measure.extension[0].url'];
  expect(listsIn([...paths, 'Measure.title'])).toEqual(['group']);
});
