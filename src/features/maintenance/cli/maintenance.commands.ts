// These work on the database, not through a server. Their code loads only when one of them runs.
import { Command } from 'commander';
import { flag, withStorageFlags } from '../../../api/cli/flags.js';
import { CommandFailed, printJson, printLine } from '../../../api/cli/output.js';
import { Settings } from '../../../settings.js';
import type { RowCounts } from '../backup.js';

type Flags = Pick<Settings, 'data' | 'database'> & { json?: true };

const settingsOf = ({ data, database }: Flags): Settings =>
  Object.assign(new Settings(), { data, database });

const onDatabase = (name: string, description: string): Command =>
  withStorageFlags(new Command(name))
    .description(description)
    .addOption(flag('--json', 'print JSON'));

function printCounts(done: string, rows: RowCounts, { json }: Flags): void {
  const { resource = 0, revision = 0, audit = 0 } = rows;
  if (json) printJson({ rows });
  else printLine(`${done}: ${resource} resources, ${revision} revisions, ${audit} audit entries.`);
}

export const backupCommand = (): Command =>
  onDatabase('backup', 'write the whole database to a file, even while it is served')
    .addOption(flag('--out <file>', 'the file to write').makeOptionMandatory())
    .action(async (flags: Flags & { out: string }) => {
      const { backUp } = await import('../backup.js');
      printCounts(`Wrote ${flags.out}`, await backUp(settingsOf(flags), flags.out), flags);
    });

export const restoreCommand = (): Command =>
  onDatabase('restore', 'fill an empty database, of either kind, from a backup')
    .argument('<file>')
    .action(async (file: string, flags: Flags) => {
      const { restore } = await import('../restore.js');
      printCounts(`Restored ${file}`, await restore(settingsOf(flags), file), flags);
    });

export const verifyCommand = (): Command =>
  onDatabase('verify', 'check the digests, the rows and the audit chain').action(
    async (flags: Flags) => {
      const { verify } = await import('../verify.js');
      const report = await verify(settingsOf(flags));
      const { intact, revisions, audit, problems } = report;
      if (flags.json) printJson(report);
      else problems.forEach(printLine);
      if (!intact) throw new CommandFailed('The database is damaged. Restore a backup.');
      if (flags.json || audit === undefined) return;
      printLine(`Intact: ${revisions} revisions, ${audit.entries} audit entries.`);
      if (audit.entries > 0) printLine(`The audit log ends in ${audit.head}`);
    },
  );
