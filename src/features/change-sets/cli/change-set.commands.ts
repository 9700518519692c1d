import { Command } from 'commander';
import { clientFor } from '../../../api/cli/client.js';
import { findArtifact, theDraft } from '../../../api/cli/find-artifact.js';
import {
  perCall,
  repeatablePerCall,
  urlPrefix,
  wholeNumber,
  withClientFlags,
  type ClientFlags,
} from '../../../api/cli/flags.js';
import { columns, printJson, printLine, printLines } from '../../../api/cli/output.js';
import type { Canonry } from '../../../client/index.js';
import { counted } from '../../../fhir/finding.js';
import type { ChangeSetSummary } from '../../../contract/change-sets.js';
import { changeSetSubject } from './subject.js';
import { onChangeSet } from './subject-argument.js';

interface DetailFlags extends ClientFlags {
  title?: string;
  description?: string;
  external?: string[];
}

const DRAFTS = 'drafts; a url alone means its draft';

/** The server would take a url alone for its latest release. */
async function draftsNamed(client: Canonry, names: readonly string[]): Promise<string[]> {
  const drafts: string[] = [];
  for (const name of names) {
    const isBareUrl = name.includes(':') && !name.includes('|');
    const draft = isBareUrl ? await findArtifact(client, name, theDraft) : undefined;
    drafts.push(draft ? `${draft.type}/${draft.id}` : name);
  }
  return drafts;
}

function printOutcome(done: string, summary: ChangeSetSummary, { json }: ClientFlags): void {
  if (json) printJson(summary);
  else
    printLine(
      `${done} change set ${summary.id}. It has ${counted(summary.memberCount, 'member')}.`,
    );
}

const changeSetAt = (id: number, flags: ClientFlags) => clientFor(flags).changeSet(id);

async function list(flags: ClientFlags & { status: string; count: number }): Promise<void> {
  const status = flags.status === 'all' ? undefined : flags.status;
  const found = await clientFor(flags).changeSets.list({ status, count: flags.count });
  if (flags.json) printJson(found);
  else if (found.length === 0) printLine(`There is no ${status ? `${status} ` : ''}change set.`);
  else
    printLines(
      columns(
        found.map((it) => [
          String(it.id),
          it.state,
          counted(it.memberCount, 'member'),
          it.author,
          it.title,
        ]),
      ),
    );
}

async function open(names: string[], flags: DetailFlags & { title: string }): Promise<void> {
  const client = clientFor(flags);
  const { title, description, external: externals } = flags;
  const members = await draftsNamed(client, names);
  const opened = await client.changeSets.open({ title, description, externals, members });
  printOutcome('Opened', opened, flags);
  if (!flags.json) printLine(changeSetSubject(client, opened.id).page);
}

async function add(id: number, names: string[], flags: ClientFlags): Promise<void> {
  const members = await draftsNamed(clientFor(flags), names);
  printOutcome('Added to', await changeSetAt(id, flags).add(members), flags);
}

async function remove(id: number, member: string, flags: ClientFlags): Promise<void> {
  const summary = await changeSetAt(id, flags).remove(member);
  printOutcome(`Took ${member} out of`, summary, flags);
}

async function edit(
  id: number,
  flags: DetailFlags & { clearExternals?: true },
  command: Command,
): Promise<void> {
  const { title, description } = flags;
  const externals = flags.clearExternals ? [] : flags.external;
  if ((title ?? description ?? externals) === undefined)
    command.error('error: give --title, --description, --external or --clear-externals');
  printOutcome(
    'Edited',
    await changeSetAt(id, flags).edit({ title, description, externals }),
    flags,
  );
}

async function close(id: number, flags: ClientFlags & { deleteDrafts?: true }): Promise<void> {
  const { deleteDrafts } = flags;
  const closed = await changeSetAt(id, flags).close({ deleteDrafts });
  if (flags.json) printJson(closed);
  else printLine(`Closed change set ${id}. Its drafts ${deleteDrafts ? 'are deleted' : 'stay'}.`);
}

const descriptionFlag = () => perCall('--description <text>', 'what it is for, in Markdown');

export const changeSetsCommand = (): Command =>
  withClientFlags(new Command('change-sets'))
    .description('list change sets, newest first')
    .addOption(
      perCall('--status <status>', 'which to list')
        .choices(['open', 'released', 'closed', 'all'])
        .default('open'),
    )
    .addOption(
      perCall('--count <count>', 'how many at most').argParser(wholeNumber(1, 1000)).default(50),
    )
    .action(list);

export const openCommand = (): Command =>
  withClientFlags(new Command('open'))
    .description('open a change set, to review drafts as one')
    .argument('[canonical...]', DRAFTS)
    .addOption(perCall('--title <title>', 'its title').makeOptionMandatory())
    .addOption(descriptionFlag())
    .addOption(
      repeatablePerCall(
        '--external <prefix>',
        'the start of urls that are kept elsewhere; may repeat',
        urlPrefix,
      ),
    )
    .action(open);

export const addCommand = (): Command =>
  onChangeSet('add', 'add drafts to a change set').argument('<canonical...>', DRAFTS).action(add);

export const removeCommand = (): Command =>
  onChangeSet('remove', 'take a draft out of a change set, and keep it')
    .argument('<canonical>', 'a member')
    .action(remove);

export const editCommand = (): Command =>
  onChangeSet('edit', "change a change set's title, description or externals")
    .addOption(perCall('--title <title>', 'its new title'))
    .addOption(descriptionFlag())
    .addOption(
      repeatablePerCall(
        '--external <prefix>',
        'replaces its externals, which voids approvals; may repeat',
        urlPrefix,
      ),
    )
    .addOption(perCall('--clear-externals', 'declare none').conflicts('external'))
    .action(edit);

export const closeCommand = (): Command =>
  onChangeSet('close', 'end a change set without a release')
    .addOption(perCall('--delete-drafts', 'delete its drafts too'))
    .action(close);
