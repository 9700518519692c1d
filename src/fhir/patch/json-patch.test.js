import fc from 'fast-check';
import { Refusal } from '../errors.js';
import { parseJson } from '../json-parser.js';
import { stringifyJson } from '../json.js';
import { applyJsonPatch } from './json-patch.js';

const json = (text) => parseJson(text, { maxDepth: 128 });
const basic = (members) => ({ resourceType: 'Basic', ...members });
const SAMPLE = basic({ list: [1, 2, 3], object: { a: 'x' } });
const refusal = (kind, message) =>
  expect.objectContaining({ kind, message: expect.stringMatching(message) });

describe('JSON Patch', () => {
  test.each([
    [{ op: 'add', path: '/list/1', value: 9 }, { list: [1, 9, 2, 3] }],
    [{ op: 'add', path: '/list/-', value: [9] }, { list: [1, 2, 3, [9]] }],
    [{ op: 'add', path: '/object/a', value: null }, { object: { a: null } }],
    [{ op: 'add', path: '/a~1b~01', value: 1 }, { 'a/b~1': 1 }],
    [{ op: 'remove', path: '/list/0' }, { list: [2, 3] }],
    [{ op: 'replace', path: '/list/2', value: 9 }, { list: [1, 2, 9] }],
    [{ op: 'replace', path: '', value: { ...SAMPLE, id: 'a' } }, { id: 'a' }],
    [{ op: 'move', from: '/list/0', path: '/list/2' }, { list: [2, 3, 1] }],
    [{ op: 'move', from: '/object/a', path: '/object' }, { object: 'x' }],
    [{ op: 'move', from: '/list', path: '/list' }, {}],
    [{ op: 'copy', from: '/object', path: '/object/b' }, { object: { a: 'x', b: { a: 'x' } } }],
    [{ op: 'test', path: '/object', value: { a: 'x' }, other: 'ignored' }, {}],
  ])('%j does as RFC 6902 says', (operation, changes) => {
    expect(applyJsonPatch(SAMPLE, [operation])).toEqual({ ...SAMPLE, ...changes });
  });

  test('decimals keep their digits, in the resource and in the patch', () => {
    const patch = json(
      '[{"op":"copy","from":"/a","path":"/b"},{"op":"add","path":"/c","value":1.0}]',
    );
    expect(stringifyJson(applyJsonPatch(basic(json('{"a":0.700}')), patch))).toBe(
      '{"resourceType":"Basic","a":0.700,"b":0.700,"c":1.0}',
    );
  });

  test.each([
    ['0.700', '7e-1', true],
    ['100', '1.00E+2', true],
    ['-0.0', '0', true],
    ['1', '-1', false],
    ['1', '"1"', false],
    ['12345678901234567890', '12345678901234567891', false],
  ])('test compares %s and %s by value', (stored, given, isEqual) => {
    const patch = [{ op: 'test', path: '/a', value: json(given) }];
    const apply = () => applyJsonPatch(basic({ a: json(stored) }), patch);
    if (isEqual) expect(apply).not.toThrow();
    else expect(apply).toThrow(refusal('invalid', /test failed/));
  });

  test.each([
    ['bad-request', 'remove'],
    ['bad-request', { op: 'merge', path: '/a' }],
    ['bad-request', { op: 'add', path: '/a' }],
    ['bad-request', { op: 'remove', path: 'list' }],
    ['bad-request', { op: 'remove', path: '/~2' }],
    ['bad-request', { op: 'copy', path: '/a' }],
    ['bad-request', { op: 'move', from: '/object', path: '/object/a' }],
    ['bad-request', { op: 'add', path: '/__proto__/polluted', value: 1 }],
    ['invalid', { op: 'add', path: '/constructor/prototype/polluted', value: 1 }],
    ['invalid', { op: 'add', path: '/list/4', value: 1 }],
    ['invalid', { op: 'add', path: '/object/a/b', value: 1 }],
    ['invalid', { op: 'replace', path: '/missing', value: 1 }],
    ['invalid', { op: 'remove', path: '/list/01' }],
    ['invalid', { op: 'remove', path: '/list/length' }],
    ['invalid', { op: 'remove', path: '' }],
  ])('a refusal (%s) names the operation %j by its index', (kind, operation) => {
    const patch = [{ op: 'add', path: '/id', value: 'a' }, operation];
    expect(() => applyJsonPatch(SAMPLE, patch)).toThrow(refusal(kind, /at index 1: /));
  });

  test('a patch is a list, and leaves a resource of the same type', () => {
    expect(() => applyJsonPatch(SAMPLE, {})).toThrow(refusal('bad-request', /list/));
    expect(() => applyJsonPatch(SAMPLE, [{ op: 'remove', path: '/resourceType' }])).toThrow(
      refusal('invalid', /resourceType/),
    );
  });

  test('copies cannot blow a resource up', () => {
    const patch = Array(60).fill({ op: 'copy', from: '/list', path: '/list/-' });
    expect(() => applyJsonPatch(SAMPLE, patch)).toThrow(refusal('too-large', /copies/));
  });

  test('moves cannot nest a resource past the limit', () => {
    const wrap = [
      { op: 'add', path: '/outer', value: {} },
      { op: 'move', from: '/object', path: '/outer/inner' },
      { op: 'move', from: '/outer', path: '/object' },
    ];
    const patch = Array(3000).fill(wrap).flat();
    expect(() => applyJsonPatch(SAMPLE, patch)).toThrow(refusal('too-large', /128 levels/));
  });

  test('any patch gives a resource or a refusal, and changes neither input', () => {
    const step = fc.constantFrom('/list', '/object', '/a', '/0', '/-');
    const pointer = fc.string({ unit: step, maxLength: 2 });
    const operation = fc.record({
      op: fc.constantFrom('add', 'add', 'remove', 'replace', 'move', 'copy', 'test'),
      path: pointer,
      from: pointer,
      value: fc.constantFrom(null, 1, [], {}, { a: [1] }),
    });
    fc.assert(
      fc.property(fc.array(operation, { maxLength: 4 }), (patch) => {
        const before = JSON.stringify([SAMPLE, patch]);
        let outcome;
        try {
          outcome = applyJsonPatch(SAMPLE, patch);
        } catch (error) {
          outcome = error;
        }
        expect(outcome instanceof Refusal || outcome.resourceType === 'Basic').toBe(true);
        expect(JSON.stringify([SAMPLE, patch])).toBe(before);
      }),
      { seed: 1, numRuns: 1000 },
    );
  });
});
