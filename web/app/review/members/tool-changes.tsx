import { stringifyJson, type Json } from '../../../../src/fhir/json';
import type { FhirRelease } from '../../api/artifact';
import { requestExactly } from '../../api/exact-request';
import { useServerQuery } from '../../api/queries';
import { Collapsible } from '../../ui/collapsible';
import { Loaded } from '../../ui/loading-states';
import { DIFFERENCE, FieldChanges, type Change } from '../field-changes';

interface Props {
  sides: { fhir: FhirRelease; source: string; target: string };
  /** What the review shows unfolded. */
  written: Change[];
}

/** The items of a list have other numbers once what tools made is left out. */
const essenceOf = ({ path, kind, before, after, lines }: Change): string =>
  stringifyJson([path.replace(/\[\d+\]/g, ''), kind, before, after, lines] as Json);

function Rest({ sides, written }: Props) {
  const loaded = useServerQuery(['stored-difference', sides], () =>
    requestExactly(DIFFERENCE, sides),
  );
  const shown = new Set(written.map(essenceOf));
  return (
    <Loaded from={loaded}>
      {({ artifactDiff }) => (
        <div className="card">
          <FieldChanges changes={artifactDiff.changes.filter((it) => !shown.has(essenceOf(it)))} />
        </div>
      )}
    </Loaded>
  );
}

/** All else that differs as stored, such as ELM, data requirements, the status and the date. */
export const ToolChanges = (props: Props) => (
  <div className="tool-changes">
    <Collapsible title="What the compiler and other tools changed" isLazy>
      <Rest {...props} />
    </Collapsible>
  </div>
);
