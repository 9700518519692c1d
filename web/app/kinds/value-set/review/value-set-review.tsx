import type { ArtifactSummary } from '../../../api/artifact';
import type { ContentDiff, KindReview, Side, Sides } from '../../../review/kind-review';
import { loadElementsAt } from '../../../review/revision-elements';
import { valueSetChanges } from './code-changes';
import { CodeChangesCard } from './code-changes-card';

const SHOWN_AS_CODES =
  /^ValueSet\.(expansion\.contains|compose\.(in|ex)clude\[\d+\]($|\.(system|version|concept|filter|valueSet)))/;
/** Whatever expands a value set writes these. One that comes or goes whole is shown as its codes. */
const MADE_BY_TOOLS = /^ValueSet\.(compose$|expansion($|\.(identifier|timestamp|total|offset)$))/;

async function loadCodeChanges(valueSet: ArtifactSummary, sides: Sides): Promise<ContentDiff> {
  const load = (side?: Side) => loadElementsAt(valueSet.fhir, side, ['compose', 'expansion']);
  const changes = valueSetChanges(...(await Promise.all([load(sides.before), load(sides.after)])));
  return {
    showsField: (path) => SHOWN_AS_CODES.test(path),
    render: () => <CodeChangesCard changes={changes} />,
  };
}

const valueSetReview: KindReview = {
  loadContentDiff: loadCodeChanges,
  isMadeByTools: (path) => MADE_BY_TOOLS.test(path),
};

export default valueSetReview;
