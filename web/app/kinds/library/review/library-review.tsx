import type { ResultOf } from 'gql.tada';
import type { ArtifactSummary } from '../../../api/artifact';
import { linesIn } from '../../../review/comment-targets';
import type { ContentDiff, KindReview } from '../../../review/kind-review';
import { linesOf } from '../../../code/cql-tokens';
import { loadCql } from '../cql/load-cql';
import { CqlDiff } from './cql-diff';
import { MODEL_CHANGES, ModelChanges } from './model-changes';

async function loadCqlDiff(
  library: ArtifactSummary,
  previous: ArtifactSummary | null,
): Promise<ContentDiff | null> {
  const [cql, previousCql] = await Promise.all([loadCql(library), previous && loadCql(previous)]);
  if (cql === null) return null;
  const lineCount = linesOf(cql.text).length;
  const before =
    previous && previousCql ? { version: previous.version, cql: previousCql } : undefined;
  return {
    showsField: (path) => path === `Library.content[${cql.index}].data`,
    showsThread({ currentTargets }) {
      const lines = linesIn(currentTargets[0]);
      return lines?.attachment === cql.index && lines.last >= 1 && lines.last <= lineCount;
    },
    render: (artifact, threads) => (
      <CqlDiff artifact={artifact} cql={cql} previous={before} threads={threads} />
    ),
  };
}

const libraryReview: KindReview<ResultOf<typeof MODEL_CHANGES>> = {
  loadContentDiff: loadCqlDiff,
  differenceFields: MODEL_CHANGES,
  renderBelowFields: ({ modelChanges }) =>
    modelChanges.length > 0 && <ModelChanges changes={modelChanges} />,
};

export default libraryReview;
