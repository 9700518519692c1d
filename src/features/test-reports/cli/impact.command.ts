import { Command } from 'commander';
import { clientFor } from '../../../api/cli/client.js';
import { theDraft } from '../../../api/cli/find-artifact.js';
import { perCall, type ClientFlags } from '../../../api/cli/flags.js';
import { firstOf, indented, oneLine, printJson, printLines } from '../../../api/cli/output.js';
import { withProgress } from '../../../api/cli/progress.js';
import { counted } from '../../../fhir/finding.js';
import { onSubject } from '../../change-sets/cli/subject-argument.js';
import { textOfValue } from '../../test-cases/running/verdict-text.js';
import type { ArtifactImpactReport, Effect, ImpactReport } from '../../../contract/impact.js';
import { testedBy } from './run-cases.js';

const CASES_NAMED = 10;

const effectLines = ({ summary, changes }: Effect, all: boolean): string[] => [
  oneLine(summary),
  ...indented(
    firstOf(
      changes.map(({ name, before, after }) =>
        oneLine(`${name}: ${textOfValue(before)} → ${textOfValue(after)}`),
      ),
      all ? Infinity : CASES_NAMED,
    ),
  ),
];

function headline({ total, changed, uncompared, previous }: ArtifactImpactReport): string {
  if (total === 0) return 'it has no test cases, so the impact is not known';
  if (previous === null) return 'it has no release to compare with';
  const unknown =
    uncompared.length > 0 ? ` (${uncompared.length} errored on both sides, and not compared)` : '';
  return `${changed === 0 ? 'none' : changed} of ${counted(total, 'case')} changed${unknown}`;
}

function artifactLines(impact: ArtifactImpactReport, all: boolean): string[] {
  const { type, name, isOutside, effects } = impact;
  const hasOthers = effects.some(({ isDetail }) => !isDetail);
  const shown = effects.filter(({ isDetail }) => all || !hasOthers || !isDetail);
  const hidden = effects.length - shown.length;
  return [
    `${type} ${name}${isOutside ? ', if it took this change' : ''}: ${headline(impact)}.`,
    ...indented([
      ...shown.flatMap((effect) => effectLines(effect, all)),
      ...(hidden > 0
        ? [`… and ${counted(hidden, 'effect')} within strata, which --all shows`]
        : []),
    ]),
  ];
}

export const impactLines = ({ artifacts }: ImpactReport, all = false): string[] =>
  artifacts.length === 0
    ? ['Nothing in it, and nothing that needs it, has test cases.']
    : artifacts.flatMap((it) => artifactLines(it, all));

async function impact(id: string, flags: ClientFlags & { all?: true }): Promise<void> {
  const client = clientFor(flags);
  const tested = await testedBy(client, id, theDraft);
  const report = await withProgress('Loading the logic', (progress) =>
    client.tests.impact(tested, { onProgress: progress.listener }),
  );
  if (flags.json) printJson(report);
  else printLines(impactLines(report, flags.all));
}

export const impactCommand = (): Command =>
  onSubject('impact', 'show which test patients get other results than from the last release')
    .addOption(perCall('--all', 'list every case, and the strata too'))
    .action(impact);
