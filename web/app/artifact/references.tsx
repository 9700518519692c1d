import { objectsIn, type JsonObject } from '../../../src/fhir/json';
import { Citation, isLiterature } from '../elements/citation';
import { Card } from '../ui/card';
import { useShowAll } from '../ui/hooks/use-show-all';

/** The literature that an artifact names. What it depends on is in the graph. */
export function References({ resource }: { resource: JsonObject }) {
  const { shown, more } = useShowAll(objectsIn(resource.relatedArtifact).filter(isLiterature), 3);
  if (shown.length === 0) return null;
  return (
    <Card title="References" flush>
      <ul className="rows notes">
        {shown.map((reference, index) => (
          <li key={index}>
            <Citation of={reference} />
          </li>
        ))}
      </ul>
      {more}
    </Card>
  );
}
