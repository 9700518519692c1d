#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { explained } from '../api/cli/client.js';
import { printable } from '../api/cli/output.js';
import { searchCommand } from '../features/catalogue/cli/search.command.js';
import {
  addCommand,
  changeSetsCommand,
  closeCommand,
  editCommand,
  openCommand,
  removeCommand,
} from '../features/change-sets/cli/change-set.commands.js';
import { commentCommand } from '../features/change-sets/cli/comment.command.js';
import { diffCommand } from '../features/change-sets/cli/diff.command.js';
import { releaseCommand } from '../features/change-sets/cli/release.command.js';
import {
  approveCommand,
  requestChangesCommand,
  submitCommand,
  waiveCommand,
} from '../features/change-sets/cli/review.commands.js';
import { statusCommand } from '../features/change-sets/cli/status.command.js';
import { pushCommand } from '../features/guides/cli/push.command.js';
import { compileCommand } from '../features/kinds/library/cli/compile.command.js';
import { draftCommand, retireCommand } from '../features/lifecycle/cli/lifecycle.commands.js';
import {
  backupCommand,
  restoreCommand,
  verifyCommand,
} from '../features/maintenance/cli/maintenance.commands.js';
import { exportCommand } from '../features/packaging/cli/export.command.js';
import { importCommand } from '../features/packaging/cli/import.command.js';
import { verifyPackageCommand } from '../features/packaging/cli/verify-package.command.js';
import { keyCommand } from '../features/signatures/cli/key.command.js';
import { teamCommand } from '../features/teams/cli/team.command.js';
import { impactCommand } from '../features/test-reports/cli/impact.command.js';
import { PRODUCT_VERSION } from '../installation.js';
import { checkCommand } from './commands/check.js';
import { installCommand } from './commands/install.js';
import { resolveCommand } from './commands/resolve.js';
import { serveCommand } from './commands/serve.js';
import { testCommand } from './commands/test.js';
import { tokenCommand } from './commands/token.js';
import { validateCommand } from './commands/validate.js';
import { addExamples } from './examples.js';

const [FAILED, WRONG_USAGE] = [1, 2];

function throwInsteadOfExiting(command: Command): void {
  command.exitOverride().commands.forEach(throwInsteadOfExiting);
}

const COMMANDS_BY_HEADING = {
  'Guides:': [checkCommand, pushCommand],
  'Tests:': [testCommand, impactCommand],
  'Review and release:': [
    statusCommand,
    diffCommand,
    submitCommand,
    commentCommand,
    approveCommand,
    requestChangesCommand,
    waiveCommand,
    releaseCommand,
  ],
  'Change sets:': [
    changeSetsCommand,
    openCommand,
    addCommand,
    removeCommand,
    editCommand,
    closeCommand,
  ],
  'Artifacts:': [searchCommand, resolveCommand, draftCommand, compileCommand, retireCommand],
  'Files:': [installCommand, importCommand, exportCommand, verifyPackageCommand, validateCommand],
  'Running a server:': [
    serveCommand,
    tokenCommand,
    teamCommand,
    keyCommand,
    backupCommand,
    restoreCommand,
    verifyCommand,
  ],
};

const program = new Command('canonry')
  .description('A repository for FHIR knowledge artifacts')
  .version(PRODUCT_VERSION)
  // After a command, --version is that command's own.
  .enablePositionalOptions()
  .configureHelp({ subcommandTerm: (command) => command.name() });
for (const [heading, commands] of Object.entries(COMMANDS_BY_HEADING)) {
  program.commandsGroup(heading);
  for (const command of commands) program.addCommand(command());
}
program
  .commandsGroup('Help:')
  .helpCommand('help [command]', "show a command's flags, and an example");
addExamples(program);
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
    process.stderr.write(`${printable(explained(error))}\n`);
    process.exitCode = FAILED;
  }
}
