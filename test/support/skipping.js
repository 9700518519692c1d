/** A `describe` that says why it is skipped. Under CANONRY_TEST_NO_SKIP a skip is a failure, unless excused. */
export const describeIf =
  (available, reason, { excused = false } = {}) =>
  (name, body) => {
    if (available) return describe(name, body);
    if (process.env.CANONRY_TEST_NO_SKIP && !excused) throw new Error(`"${name}" ${reason}`);
    process.stderr.write(`Skipped, ${reason}: ${name}\n`);
    return test.skip(`${name} (${reason})`, () => {});
  };
