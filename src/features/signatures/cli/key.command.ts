import { Command } from 'commander';
import { clientFor } from '../../../api/cli/client.js';
import { withClientFlags, type ClientFlags } from '../../../api/cli/flags.js';
import { columns, printJson, printLine, printLines } from '../../../api/cli/output.js';

async function list(flags: ClientFlags): Promise<void> {
  const keys = await clientFor(flags).signingKeys.list();
  if (flags.json) printJson(keys);
  else printLines(columns(keys.map(({ id, state, createdAt }) => [id, state, createdAt])));
}

async function rotate(flags: ClientFlags): Promise<void> {
  const key = await clientFor(flags).signingKeys.rotate();
  if (flags.json) printJson(key);
  else
    printLine(
      `Releases are now signed with the key ${key.id}. Earlier signatures stay valid.\nWhoever verifies new releases must fetch ${flags.server}/.well-known/jwks.json again.`,
    );
}

const subcommand = (name: string, description: string): Command =>
  withClientFlags(new Command(name)).description(description);

export const keyCommand = (): Command =>
  new Command('key')
    .description('list or rotate the keys that sign releases')
    .addCommand(subcommand('list', 'list the signing keys, as an admin').action(list))
    .addCommand(
      subcommand('rotate', 'sign with a new key from now on, as an admin').action(rotate),
    );
