import { Command } from 'commander';
import { clientFor } from '../../../api/cli/client.js';
import { findArtifact, theActiveVersion, theLatest } from '../../../api/cli/find-artifact.js';
import { perCall, withClientFlags, type ClientFlags } from '../../../api/cli/flags.js';
import { firstOf, indented, printJson, printLines } from '../../../api/cli/output.js';
import { withProgress } from '../../../api/cli/progress.js';
import { warningLines } from '../../change-sets/cli/status-lines.js';
import { changeSetSubject } from '../../change-sets/cli/subject.js';
import { changeSetId } from '../../change-sets/cli/subject-argument.js';

const OTHERS_NAMED = 10;

const ARTIFACT = 'canonical type: resourceType id';
const MOVED = `${ARTIFACT} warnings movedChildren { ${ARTIFACT} }`;
const DRAFT = `mutation ($fhir: FhirRelease, $type: String!, $id: ID!, $version: String!, $dependents: Boolean, $changeSet: String) {
  moved: draft(fhir: $fhir, type: $type, id: $id, version: $version, dependents: $dependents, changeSet: $changeSet) {
    ${MOVED} changeSet { id }
  }
}`;
const RETIRE = `mutation ($fhir: FhirRelease, $type: String!, $id: ID!, $text: String) {
  moved: retire(fhir: $fhir, type: $type, id: $id, text: $text) { ${MOVED} }
}`;

interface Artifact {
  canonical: string;
  type: string;
  id: string;
}

interface Moved extends Artifact {
  warnings: string[];
  movedChildren: Artifact[];
  changeSet?: { id: string } | null;
}

const reportOf = ({ canonical, type, id, movedChildren, warnings }: Moved) => ({
  artifacts: [{ canonical, type, id }, ...movedChildren],
  warnings,
});

const linesOf = (done: string, { canonical, movedChildren: others, warnings }: Moved): string[] => [
  others.length === 0
    ? `${done} ${canonical}.`
    : `${done} ${canonical}, and ${others.length} more with it:`,
  ...indented(
    firstOf(
      others.map((it) => it.canonical),
      OTHERS_NAMED,
    ),
  ),
  ...warningLines(warnings, true),
];

async function draft(
  canonical: string,
  flags: ClientFlags & { version: string; dependents?: true; change?: number },
): Promise<void> {
  const client = clientFor(flags);
  const { type, id } = await findArtifact(client, canonical, theLatest);
  const { version, dependents, change } = flags;
  const { moved } = await withProgress('Drafting', () =>
    client.graphql<{ moved: Moved }>(DRAFT, {
      type,
      id,
      version,
      dependents,
      changeSet: change?.toString(),
    }),
  );
  const holder = moved.changeSet && changeSetSubject(client, Number(moved.changeSet.id));
  if (flags.json) printJson({ ...reportOf(moved), changeSet: holder?.changeSet ?? null });
  else
    printLines([
      ...linesOf('Drafted', moved),
      ...(holder ? [`In ${holder.name}: ${holder.page}`] : []),
    ]);
}

async function retire(canonical: string, flags: ClientFlags & { text?: string }): Promise<void> {
  const client = clientFor(flags);
  // It cannot be undone, so a url alone must leave no doubt.
  const { type, id } = await findArtifact(client, canonical, theActiveVersion);
  const { moved } = await client.graphql<{ moved: Moved }>(RETIRE, { type, id, text: flags.text });
  if (flags.json) printJson(reportOf(moved));
  else printLines(linesOf('Retired', moved));
}

export const draftCommand = (): Command =>
  withClientFlags(new Command('draft'))
    .description('start the next version of a released artifact')
    .argument('<canonical>', 'the release; a url alone means the latest')
    .addOption(perCall('--version <version>', "the draft's version").makeOptionMandatory())
    .addOption(perCall('--dependents', 'also draft what needs it, all in one change set'))
    .addOption(perCall('--change <id>', 'put the drafts in this change set').argParser(changeSetId))
    .action(draft);

export const retireCommand = (): Command =>
  withClientFlags(new Command('retire'))
    .description('retire a release for good, as an admin')
    .argument('<canonical>', 'the release; a url alone will do if only one version is active')
    .addOption(perCall('--text <text>', 'the reason'))
    .action(retire);
