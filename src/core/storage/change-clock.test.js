import fc from 'fast-check';
import { ChangeClock } from './change-clock.js';
import { ChangeFeed } from './change-feed.js';

test('a value holds until one of its keys, or everything, has changed since its making began', () => {
  const keys = fc.subarray([...'abcdef'].map((name) => `line r4 http://example.org/${name}`));
  const changes = fc.array(fc.option(keys, { nil: undefined, freq: 10 }), { maxLength: 3 });
  fc.assert(
    fc.property(changes, keys, changes, (before, own, after) => {
      const feed = new ChangeFeed();
      const clock = new ChangeClock(feed);
      before.forEach((changed) => feed.publish(changed));
      const since = clock.now;
      after.forEach((changed) => feed.publish(changed));
      expect(clock.holds(clock.basisOf(own, since))).toBe(
        !own.some((key) => after.some((changed) => changed?.includes(key) ?? true)),
      );
    }),
    { seed: 1 },
  );
});
