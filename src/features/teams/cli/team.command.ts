import { Command, InvalidArgumentError } from 'commander';
import { clientFor } from '../../../api/cli/client.js';
import {
  perCall,
  repeatablePerCall,
  wholeNumber,
  withClientFlags,
  type ClientFlags,
} from '../../../api/cli/flags.js';
import { CommandFailed, printJson, printLine } from '../../../api/cli/output.js';
import type { Team, TeamSettings } from '../../../contract/teams.js';
import { personOf } from '../../../core/access/permissions.js';
import { withoutLastBoundary } from '../../../versioning/url-segments.js';

type ListName = Exclude<keyof TeamSettings, 'approvals'>;

/** Each list of a team: its flag, what that takes, and what makes two items the same. */
const LISTS: Record<
  ListName,
  { flag: string; item: string; help: string; keyOf(item: string): string }
> = {
  prefixes: {
    flag: 'prefix',
    item: 'url',
    help: 'a start of the urls that it has',
    keyOf: withoutLastBoundary,
  },
  members: {
    flag: 'member',
    item: 'user',
    help: 'who may write and review there',
    keyOf: personOf,
  },
  maintainers: {
    flag: 'maintainer',
    item: 'user',
    help: 'a member who may also release and retire',
    keyOf: personOf,
  },
  groups: {
    flag: 'group',
    item: 'name',
    help: 'an OpenID group whose users are members',
    keyOf: (name) => name,
  },
  vendorPrefixes: {
    flag: 'vendor-prefix',
    item: 'url',
    help: 'a start of the urls of vendored artifacts that maintainers may release',
    keyOf: withoutLastBoundary,
  },
};
const LIST_NAMES = Object.keys(LISTS) as ListName[];

interface TeamFlags extends ClientFlags {
  approvals?: number | 'default';
}

/** Commander keeps a flag's values under its name in camel case. */
const valuesOf = (flags: TeamFlags, flag: string): string[] =>
  (Reflect.get(
    flags,
    flag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()),
  ) ?? []) as string[];

/** Only what the flags change, so that the rest is left as the server has it. */
function settingsBy(flags: TeamFlags, before?: Team): Partial<TeamSettings> {
  const settings: Partial<TeamSettings> = {};
  for (const name of LIST_NAMES) {
    const list = LISTS[name];
    const [added, removed] = [valuesOf(flags, list.flag), valuesOf(flags, `remove-${list.flag}`)];
    const isIn = (items: readonly string[]) => (item: string) =>
      items.some((it) => list.keyOf(it) === list.keyOf(item));
    const had = before?.[name] ?? [];
    const absent = removed.find((it) => !isIn(had)(it));
    if (absent !== undefined)
      throw new CommandFailed(`The team has no ${list.flag} ${absent}, so nothing was changed.`);
    if (added.length + removed.length > 0)
      settings[name] = [...had.filter((it) => !isIn(removed)(it)), ...added];
  }
  const { approvals } = flags;
  return approvals === undefined
    ? settings
    : { ...settings, approvals: approvals === 'default' ? null : approvals };
}

function printTeam(team: Team): void {
  printLine(team.name);
  const row = (label: string, value: string) => printLine(`  ${label.padEnd(15)}${value}`);
  for (const name of LIST_NAMES) for (const item of team[name]) row(LISTS[name].flag, item);
  if (team.approvals !== null) row('approvals', String(team.approvals));
}

const show = (team: Team, { json }: ClientFlags): void => (json ? printJson : printTeam)(team);

async function create(name: string, flags: TeamFlags, command: Command): Promise<void> {
  const { prefixes, ...rest } = settingsBy(flags);
  if (prefixes === undefined) command.error('error: a team needs at least one --prefix');
  show(await clientFor(flags).teams.create({ name, prefixes, ...rest }), flags);
}

async function edit(name: string, flags: TeamFlags): Promise<void> {
  const { teams } = clientFor(flags);
  show(await teams.edit(name, settingsBy(flags, await teams.read(name))), flags);
}

async function list(flags: ClientFlags): Promise<void> {
  const teams = await clientFor(flags).teams.list();
  if (flags.json) printJson(teams);
  else if (teams.length === 0) printLine('There are no teams.');
  else teams.forEach(printTeam);
}

async function remove(name: string, flags: ClientFlags): Promise<void> {
  await clientFor(flags).teams.delete(name);
  if (flags.json) printJson({ deleted: name });
  else printLine(`Deleted the team ${name}. Its artifacts stay.`);
}

function approvalCount(text: string): number | 'default' {
  if (/^\d+$/.test(text)) return wholeNumber(0, 100)(text);
  if (text === 'default') return text;
  throw new InvalidArgumentError('Give a whole number, or "default".');
}

function withSettingFlags(command: Command, withRemoval: boolean): Command {
  for (const { flag, item, help } of Object.values(LISTS)) {
    command.addOption(repeatablePerCall(`--${flag} <${item}>`, `${help}; may repeat`));
    if (withRemoval)
      command.addOption(repeatablePerCall(`--remove-${flag} <${item}>`, 'take one out'));
  }
  return command.addOption(
    perCall(
      '--approvals <count>',
      'how many a release needs; "default" for the server\'s number',
    ).argParser(approvalCount),
  );
}

const named = (name: string, description: string): Command =>
  withClientFlags(new Command(name)).description(description).argument('<name>');

export const teamCommand = (): Command =>
  new Command('team')
    .description('manage the teams that have url prefixes to themselves')
    .addCommand(withSettingFlags(named('create', 'make a team, as an admin'), false).action(create))
    .addCommand(
      withSettingFlags(named('edit', 'add to a team or take from it, as an admin'), true).action(
        edit,
      ),
    )
    .addCommand(withClientFlags(new Command('list')).description('list the teams').action(list))
    .addCommand(named('delete', 'delete a team, as an admin').action(remove));
