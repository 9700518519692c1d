import { randomUUID } from 'node:crypto';

export const PLACEHOLDER = /\$\{([^{}]{1,200})\}/g;

/** The variables that a script need not declare. */
export const BUILT_IN_VARIABLES = new Map<string, () => string>([
  ['UUID', randomUUID],
  ['CURRENTDATE', () => new Date().toISOString().slice(0, 10)],
  ['CURRENTDATETIME', () => new Date().toISOString()],
]);
