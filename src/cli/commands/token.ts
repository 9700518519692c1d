import { Command } from 'commander';
import { clientFor } from '../../api/cli/client.js';
import { flag, withClientFlags, type ClientFlags } from '../../api/cli/flags.js';
import { printable, printJson, printLine } from '../../api/cli/output.js';
import { ROLES } from '../../core/access/permissions.js';

async function create(
  flags: ClientFlags & { user: string; role: string; expiresAt?: string },
): Promise<void> {
  const { user, role, expiresAt } = flags;
  const made = await clientFor(flags).tokens.create({ user, role, expiresAt });
  if (flags.json) {
    printJson(made);
    return;
  }
  // The secret alone goes to the output, so that a script can capture it.
  process.stderr.write(
    printable(`Token ${made.id} for ${made.user} as ${made.role}. It is not shown again:\n`),
  );
  printLine(made.token);
}

async function list(flags: ClientFlags): Promise<void> {
  const tokens = await clientFor(flags).tokens.list();
  if (flags.json) {
    printJson(tokens);
    return;
  }
  if (tokens.length === 0) printLine("There are no tokens but the admin's own.");
  for (const { id, role, user, expiresAt } of tokens)
    printLine(`${id}  ${role.padEnd(8)}  ${user}${expiresAt ? `  (until ${expiresAt})` : ''}`);
}

async function revoke(id: string, flags: ClientFlags): Promise<void> {
  await clientFor(flags).tokens.revoke(id);
  if (flags.json) printJson({ revoked: id });
  else printLine(`Revoked ${id}.`);
}

export const tokenCommand = (): Command =>
  new Command('token')
    .description('manage tokens, as an admin')
    .addCommand(
      withClientFlags(new Command('create'))
        .description('make a token, and print it once')
        .addOption(flag('--user <name>', 'whose it is').makeOptionMandatory())
        .addOption(flag('--role <role>', 'what it may do').choices(ROLES).makeOptionMandatory())
        .addOption(flag('--expires-at <time>', 'when it stops working, such as 2030-01-31'))
        .action(create),
    )
    .addCommand(withClientFlags(new Command('list')).description('list the tokens').action(list))
    .addCommand(
      withClientFlags(new Command('revoke'))
        .description('revoke a token at once')
        .argument('<id>')
        .action(revoke),
    );
