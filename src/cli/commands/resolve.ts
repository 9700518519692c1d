import { Command } from 'commander';
import { clientFor } from '../../api/cli/client.js';
import { flag, withClientFlags, type ClientFlags } from '../../api/cli/flags.js';
import { printable } from '../../api/cli/output.js';
import { contentOf } from '../../features/kinds/library/attachments.js';
import { stringifyIndented, type Resource } from '../../fhir/json.js';

async function resolve(
  canonical: string,
  flags: ClientFlags & { content?: string },
): Promise<void> {
  const warn = (warning: string) => process.stderr.write(`Warning: ${printable(warning)}\n`);
  const artifact = await clientFor(flags, warn).resolve<Resource>(canonical);
  process.stdout.write(
    flags.content === undefined
      ? `${stringifyIndented(artifact)}\n`
      : contentOf(artifact, { contentType: flags.content }).bytes,
  );
}

export const resolveCommand = (): Command =>
  withClientFlags(new Command('resolve'))
    .description('print the artifact that a canonical means')
    .argument('<canonical>', 'URL, URL|VERSION or URL|RANGE')
    .addOption(flag('--content <type>', 'print the decoded attachment of this media type instead'))
    .action(resolve);
