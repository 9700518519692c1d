import type { ResultOf } from 'gql.tada';
import type { ArtifactSummary } from '../../../api/artifact';
import { graphql, request } from '../../../api/graphql';
import { linesOf } from '../../../code/cql-tokens';
import { linesIn } from '../../../review/comment-targets';
import type { ContentDiff, KindReview, Side, Sides } from '../../../review/kind-review';
import { CqlDiff } from './cql-diff';
import { MODEL_CHANGES, ModelChanges } from './model-changes';

const CQL = graphql(`
  query CqlOfRevision($fhir: FhirRelease, $source: String!) {
    attachmentTexts(fhir: $fhir, source: $source, contentTypes: ["text/cql", "application/cql"]) {
      contentType
      text
    }
  }
`);

async function loadCqlAt({ fhir }: ArtifactSummary, { revision, label }: Side) {
  const { attachmentTexts: all } = await request(CQL, { fhir, source: revision });
  const index = all.findIndex(({ text }) => text !== null);
  if (index < 0) return undefined;
  // The changed fields are numbered without the ELM.
  const ahead = all.slice(0, index).filter((it) => !it.contentType?.startsWith('application/elm+'));
  return { index, text: all[index]?.text ?? '', label, path: `Library.content[${ahead.length}]` };
}

async function loadCqlDiff(library: ArtifactSummary, sides: Sides): Promise<ContentDiff | null> {
  const [after, before] = await Promise.all([
    loadCqlAt(library, sides.after),
    sides.before && loadCqlAt(library, sides.before),
  ]);
  if (after === undefined) return null;
  const lineCount = linesOf(after.text).length;
  return {
    showsField: (path) => path === `${after.path}.data`,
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
