import { Command } from 'commander';
import { Client } from '../../api/cli/client.js';
import { flag, withClientFlags, type ClientFlags } from '../../api/cli/flags.js';
import { printable } from '../../api/cli/output.js';
import { contentOf } from '../../features/kinds/library/attachments.js';
import { stringifyIndented } from '../../fhir/json.js';
import { parseStored } from '../../fhir/json-parser.js';

async function resolve(
  canonical: string,
  flags: ClientFlags & { content?: string },
): Promise<void> {
  const client = new Client(flags);
  const { bytes, headers } = await client.send(`${client.base}/$resolve`, { query: { canonical } });
  if (headers.warning !== undefined)
    process.stderr.write(`Warning: ${printable(headers.warning.replaceAll('299 - ', ''))}\n`);
  const artifact = parseStored(bytes);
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
