import { Command } from 'commander';
import { clientFor } from '../../../api/cli/client.js';
import { perCall, wholeNumber, withClientFlags, type ClientFlags } from '../../../api/cli/flags.js';
import { columns, oneLine, printJson, printLines } from '../../../api/cli/output.js';
import { STATUSES } from '../../../versioning/status.js';

const SEARCH = `query ($fhir: FhirRelease, $text: String, $type: String, $status: String, $first: Int) {
  catalogue(fhir: $fhir, text: $text, type: $type, status: $status, first: $first) {
    total: totalCount
    artifacts: nodes { canonical type: resourceType id fhir status name title }
  }
}`;

interface Matches {
  total: number;
  artifacts: (Record<'type' | 'id' | 'fhir' | 'status', string> &
    Record<'canonical' | 'name' | 'title', string | null>)[];
}

interface SearchFlags extends ClientFlags {
  type?: string;
  status?: string;
  count: number;
}

function linesOf({ total, artifacts }: Matches): string[] {
  if (total === 0) return ['Nothing matches.'];
  const rows = artifacts.map(({ canonical, type, id, fhir, status, name, title }) => [
    fhir,
    type,
    status,
    `${canonical ?? `${type}/${id}`}  ${oneLine(title ?? name ?? '')}`,
  ]);
  const rest = total - artifacts.length;
  return [
    ...columns(rows),
    ...(rest > 0 ? [`… and ${rest} more. Add a word, or give --type or --count.`] : []),
  ];
}

async function search(words: string[], flags: SearchFlags): Promise<void> {
  const { type, status, count: first } = flags;
  const { catalogue } = await clientFor(flags).graphql<{ catalogue: Matches }>(SEARCH, {
    text: words.join(' '),
    fhir: flags.fhir?.toUpperCase() ?? null,
    type,
    status,
    first,
  });
  const artifacts = catalogue.artifacts.map((it) => ({ ...it, fhir: it.fhir.toLowerCase() }));
  if (flags.json) printJson({ ...catalogue, artifacts });
  else printLines(linesOf({ ...catalogue, artifacts }));
}

export const searchCommand = (): Command =>
  withClientFlags(new Command('search'), 'the FHIR release; all unless said')
    .description('find artifacts by words in their text and CQL')
    .argument('<word...>', 'words, or their starts; all must match')
    .addOption(perCall('--type <type>', 'only this resource type'))
    .addOption(perCall('--status <status>', 'only this status').choices(STATUSES))
    .addOption(
      perCall('--count <count>', 'how many at most').argParser(wholeNumber(1, 1000)).default(20),
    )
    .action(search);
