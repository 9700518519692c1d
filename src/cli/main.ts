#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { printable } from '../api/cli/output.js';
import { pushCommand } from '../features/guides/cli/push.command.js';
import { testCommand } from '../features/kinds/test-script/cli/test.command.js';
import {
  backupCommand,
  restoreCommand,
  verifyCommand,
} from '../features/maintenance/cli/maintenance.commands.js';
import { exportCommand } from '../features/packaging/cli/export.command.js';
import { importCommand } from '../features/packaging/cli/import.command.js';
import { messageOf } from '../fhir/errors.js';
import { PRODUCT_VERSION } from '../installation.js';
import { checkCommand } from './commands/check.js';
import { resolveCommand } from './commands/resolve.js';
import { serveCommand } from './commands/serve.js';
import { tokenCommand } from './commands/token.js';
import { validateCommand } from './commands/validate.js';

const [FAILED, WRONG_USAGE] = [1, 2];

function throwInsteadOfExiting(command: Command): void {
  command.exitOverride().commands.forEach(throwInsteadOfExiting);
}

const program = new Command('canonry')
  .description('A repository for FHIR knowledge artifacts')
  .version(PRODUCT_VERSION);
for (const command of [
  serveCommand,
  checkCommand,
  pushCommand,
  importCommand,
  exportCommand,
  resolveCommand,
  validateCommand,
  testCommand,
  tokenCommand,
  backupCommand,
  restoreCommand,
  verifyCommand,
])
  program.addCommand(command());
throwInsteadOfExiting(program);

// A reader that has seen enough, as `head` has, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : WRONG_USAGE;
  } else {
    process.stderr.write(`${printable(messageOf(error))}\n`);
    process.exitCode = FAILED;
  }
}
