import { Command } from 'commander';
import { flag, wholeNumber } from '../../api/cli/flags.js';
import { Settings } from '../../settings.js';

/** By flag: what it limits, and its least and its greatest value. Its default is the setting's. */
export type LimitFlags = Record<string, [description: string, least: number, most: number]>;

export const CQL_LIMITS: LimitFlags = {
  '--cql-workers <count>': ['how many processes run CQL', 1, 64],
  '--max-cql-ms <time>': ['the time for one test case or one evaluation of CQL', 1, 3_600_000],
  '--max-cql-mb <size>': ['the memory of each process that runs CQL', 64, 16_384],
};

export function withLimitFlags(command: Command, limits: LimitFlags): Command {
  const defaults = new Settings();
  for (const [flags, [description, least, most]] of Object.entries(limits)) {
    const option = flag(flags, description).argParser(wholeNumber(least, most));
    command.addOption(option.default(Reflect.get(defaults, option.attributeName())));
  }
  return command;
}
