import { HL7, OWN } from '../../../validation.fixtures.js';
import { errorsOf, only } from '../../profiles/profile-rules.fixtures.js';

const input = [
  { name: 'from', type: 'Member', mode: 'source' },
  { name: 'to', type: 'Patient', mode: 'target' },
];
const group = (name, rule, rest) => ({ name, input, rule, ...rest });
const map = (groups, rest) => ({
  resourceType: 'StructureMap',
  structure: [{ url: `${OWN}Member`, alias: 'Member' }, { url: `${HL7}Patient` }],
  group: groups,
  ...rest,
});
const setting = (context, element, variable) => ({ target: [{ context, element, variable }] });
const inName = (...rule) => ({ ...setting('to', 'name', 'name'), rule });
const calling = (name, ...variable) => ({ dependent: [{ name, variable }] });

test.each([
  [[{ source: [{ context: 'from', element: 'anything' }] }], undefined],
  [[{ source: [{ context: 'form' }] }], 'There is no variable "form" here.'],
  [[setting('to', 'surname')], 'Patient has no element "surname".'],
  [[setting('to', 'deceasedBoolean'), inName(setting('name', 'family'))], undefined],
  [[inName(setting('name', 'surname'))], 'HumanName has no element "surname".'],
  [[inName(), setting('name', 'family')], 'no variable "name"'],
  [[{ ...setting('to', 'contained', 'it'), rule: [setting('it', 'code')] }], undefined],
  [[calling('main', 'from', 'to')], undefined],
  [[calling('main', 'from')], 'takes 2 inputs, but is given 1'],
  [[calling('other', 'from')], 'There is no group "other".'],
])('the rules %j: %s', async (rules, text) => {
  expect(await errorsOf(map([group('main', rules)]))).toEqual(only(text));
});

test('a group that the map lacks may be in an import', async () => {
  const groups = [group('main', [], { extends: 'other' })];
  expect(await errorsOf(map(groups))).toEqual(only('no group "other"'));
  expect(await errorsOf(map(groups, { import: [`${OWN}shared`] }))).toEqual([]);
});

test('groups and their inputs need names of their own', async () => {
  expect(await errorsOf(map([group('a'), group('a')]))).toEqual(only('Another group'));
  const twice = group('a', [], { input: [input[0], input[0]] });
  expect(await errorsOf(map([twice]))).toEqual(only('Another input'));
});
