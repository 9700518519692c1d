import fc from 'fast-check';
import { OrderedHooks } from './ordered-hooks.js';

class Zebra {}
class Apple {}
class Mango {}
class Berry {}

test('hooks run by stage and then by name, in whatever order they were registered', () => {
  const inOrder = [
    [new Zebra(), 'core'],
    [new Berry(), 'feature'],
    [new Mango(), 'feature'],
    [new Apple(), 'kind'],
  ];
  fc.assert(
    fc.property(fc.shuffledSubarray(inOrder, { minLength: inOrder.length }), (registered) => {
      const hooks = new OrderedHooks();
      for (const [hook, stage] of registered) hooks.register(hook, stage);
      expect(hooks.all.map((hook) => hook.constructor)).toEqual([Zebra, Berry, Mango, Apple]);
    }),
    { seed: 1, numRuns: 30 },
  );
});
