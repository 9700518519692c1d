import type { ResultOf } from 'gql.tada';
import type { ArtifactSummary } from '../../../api/artifact';
import { linesOf } from '../../../code/cql-tokens';
import { linesIn } from '../../../review/comment-targets';
import type { ContentDiff, KindReview, Side, Sides } from '../../../review/kind-review';
import { loadCql } from '../cql/load-cql';
import { CqlDiff } from './cql-diff';
import { MODEL_CHANGES, ModelChanges } from './model-changes';

async function loadCqlAt({ fhir }: ArtifactSummary, { revision, label }: Side) {
  const cql = await loadCql(fhir, revision);
  return cql && { ...cql, label };
}

async function loadCqlDiff(library: ArtifactSummary, sides: Sides): Promise<ContentDiff | null> {
  const [after, before] = await Promise.all([
    loadCqlAt(library, sides.after),
    sides.before && loadCqlAt(library, sides.before),
  ]);
  if (after === undefined) return null;
  const lineCount = linesOf(after.text).length;
  return {
    showsField: (path) => path === `Library.content[${after.indexWithoutElm}].data`,
    showsThread({ currentTargets }) {
      const lines = linesIn(currentTargets[0]);
      return lines?.attachment === after.index && lines.last >= 1 && lines.last <= lineCount;
    },
    render: (threads) => (
      <CqlDiff artifact={library} cql={after} previous={before} threads={threads} />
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
