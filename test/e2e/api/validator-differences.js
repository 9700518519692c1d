/** The cases that only Canonry rejects, each with the reason why the error is true. */
export const ERRORS_THAT_JAVA_MISSES = {};

/** The cases that only the Java validator rejects, each with the reason. */
export const ERRORS_THAT_WE_MISS = {};
