import { asArgument } from '../../../../api/cli/flags.js';
import { parseTarget } from '../requests/targets.js';

export const targetAddress = asArgument(parseTarget);
