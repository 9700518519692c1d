import { checkFocus, focusOf } from './focus-check.js';
import { Message, pathOf } from './message.js';
import { danglingReferences } from './reference-check.js';

function messageOf(focused, others = []) {
  const entry = [...focused, ...others].map((resource, index) => ({
    fullUrl: `urn:uuid:${index}`,
    resource,
  }));
  const focus = focused.map((_, index) => ({ reference: `urn:uuid:${index}` }));
  const header = { resource: { resourceType: 'MessageHeader', focus } };
  return new Message({ resourceType: 'Bundle', type: 'message', entry: [header, ...entry] });
}

/** A Task meets the profiles that it lists in `meets`. */
const task = (...meets) => ({ resourceType: 'Task', meets });
const checkProfile = async (profile, entries = []) =>
  entries
    .filter(({ resource }) => !resource.meets.includes(profile))
    .map((entry) => ({ severity: 'error', rule: 'profile', path: pathOf(entry) }));

async function rulesBroken(message, ...focus) {
  const findings = await checkFocus(
    message,
    focusOf(message, message.header),
    { focus },
    checkProfile,
  );
  return findings.map(({ rule }) => rule);
}
const one = (code, profile) => ({ code, profile, min: 1, max: '1' });

test.each([
  [0, ['message-focus-count']],
  [1, []],
  [2, ['message-focus-count']],
])('%i Tasks where one is asked for', async (count, rules) => {
  expect(
    await rulesBroken(messageOf(Array.from({ length: count }, () => task())), one('Task')),
  ).toEqual(rules);
});

test('a focus of a type that the definition does not list is an error', async () => {
  expect(await rulesBroken(messageOf([task(), { resourceType: 'Device' }]), one('Task'))).toEqual([
    'message-focus-type',
  ]);
});

test('with two profiles of one type, each resource fills a place of its own', async () => {
  const rules = [one('Task', 'a'), one('Task', 'b')];
  expect(await rulesBroken(messageOf([task('a', 'b'), task('a')]), ...rules)).toEqual([]);
  expect(await rulesBroken(messageOf([task('a'), task('a')]), ...rules)).toContain(
    'message-focus-count',
  );
});

test('a definition that lists the header is taken to count the whole Bundle', async () => {
  expect(await rulesBroken(messageOf([], [task()]), one('MessageHeader'), one('Task'))).toEqual([
    'message-focus-assumed',
  ]);
});

test('a reference to no entry is an error, or a warning if it could be fetched', () => {
  const basedOn = ['urn:uuid:0', 'Task/gone', 'http://example.org/Task/far'].map((reference) => ({
    reference,
  }));
  const findings = danglingReferences(messageOf([{ resourceType: 'Task', basedOn }]), 'r4');
  expect(findings.map(({ severity, path }) => `${severity} ${path}`)).toEqual([
    'error Bundle.entry[1].resource.basedOn[1]',
    'warning Bundle.entry[1].resource.basedOn[2]',
  ]);
});

test('a message is a Bundle of type message that begins with its header', () => {
  const entry = [{ resource: task() }, { resource: { resourceType: 'MessageHeader' } }];
  expect(
    new Message({ type: 'collection', entry }).shapeFindings().map(({ rule }) => rule),
  ).toEqual(['message-type', 'message-header']);
  expect(messageOf([task()]).shapeFindings()).toEqual([]);
});
