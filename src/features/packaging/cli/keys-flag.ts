import type { Option } from 'commander';
import { repeatable } from '../../../api/cli/flags.js';

export const keysFlag = (description: string): Option =>
  repeatable('--keys <file>', `${description}: a copy of /.well-known/jwks.json; may repeat`);
