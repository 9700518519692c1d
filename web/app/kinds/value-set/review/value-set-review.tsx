import type { JsonObject } from '../../../../../src/fhir/json';
import type { ArtifactSummary } from '../../../api/artifact';
import { get } from '../../../api/http';
import type { ContentDiff, KindReview, Side, Sides } from '../../../review/kind-review';
import { valueSetChanges } from './code-changes';
import { CodeChangesCard } from './code-changes-card';

const SHOWN_AS_CODES =
  /^ValueSet\.(expansion\.contains|compose\.(in|ex)clude\[\d+\]($|\.(system|version|concept|filter|valueSet)))/;
/** Whatever expands a value set writes these. One that comes or goes whole is shown as its codes. */
const MADE_BY_TOOLS = /^ValueSet\.(compose$|expansion($|\.(identifier|timestamp|total|offset)$))/;

async function loadCodesAt({ fhir }: ArtifactSummary, side: Side | undefined): Promise<JsonObject> {
  if (side === undefined) return {};
  const path = `/fhir/${fhir.toLowerCase()}/${side.revision}?_elements=compose,expansion`;
  return (await (await get(path)).json()) as JsonObject;
}

async function loadCodeChanges(valueSet: ArtifactSummary, sides: Sides): Promise<ContentDiff> {
  const changes = valueSetChanges(
    ...(await Promise.all([
      loadCodesAt(valueSet, sides.before),
      loadCodesAt(valueSet, sides.after),
    ])),
  );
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
