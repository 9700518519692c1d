import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describeIf } from './skipping.js';

export const inShared = (...parts) => join(__dirname, '..', '..', '..', 'shared', ...parts);

// A public clone has no such folder, and nothing can install it. One that lacks the corpus is a fault.
export const describeWithShared = describeIf(existsSync(inShared('corpus')), 'needs ../shared', {
  excused: !existsSync(inShared()),
});
