import { Command } from 'commander';
import { Client, jsonIn } from '../../api/cli/client.js';
import { flag, withClientFlags, type ClientFlags } from '../../api/cli/flags.js';
import { printable, printJson, printLine } from '../../api/cli/output.js';
import { ROLES } from '../../core/access/permissions.js';
import type { Token } from '../../core/access/tokens.js';

const PATH = '/api/tokens';

async function create(
  flags: ClientFlags & { user: string; role: string; expiresAt?: string },
): Promise<void> {
  const { user, role, expiresAt } = flags;
  const body = Buffer.from(JSON.stringify({ user, role, expiresAt }));
  const answer = await new Client(flags).send(PATH, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body,
  });
  const made = jsonIn(answer) as unknown as Token & { token: string };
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
  const tokens = jsonIn(await new Client(flags).send(PATH)) as unknown as Token[];
  if (flags.json) {
    printJson(tokens);
    return;
  }
  if (tokens.length === 0) printLine("There are no tokens but the admin's own.");
  for (const { id, role, user, expiresAt } of tokens)
    printLine(`${id}  ${role.padEnd(8)}  ${user}${expiresAt ? `  (until ${expiresAt})` : ''}`);
}

async function revoke(id: string, flags: ClientFlags): Promise<void> {
  await new Client(flags).send(`${PATH}/${encodeURIComponent(id)}`, { method: 'DELETE' });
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
