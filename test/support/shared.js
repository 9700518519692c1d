import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describeIf } from './skipping.js';

export const inShared = (...parts) => join(__dirname, '..', '..', '..', 'shared', ...parts);

export const describeWithShared = describeIf(existsSync(inShared('corpus')), 'needs ../shared');
