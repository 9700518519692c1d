const { CANONRY_TEST_FULL, CANONRY_TEST_ROUNDS, CANONRY_TEST_SEED } = process.env;

/** A full run, as `npm run check:faults` is, takes the minutes that `npm test` does not have. */
export const IS_FULL = Boolean(CANONRY_TEST_FULL);

export const SEED = Number(CANONRY_TEST_SEED ?? 1);

export const CRASH_ROUNDS = Number(CANONRY_TEST_ROUNDS ?? (IS_FULL ? 50 : 4));
