import { asObject, asString, objectsIn, type JsonObject } from '../../../src/fhir/json';
import { Card } from '../ui/card';
import { ExternalLink } from '../ui/external-link';
import { useShowAll } from '../ui/hooks/use-show-all';

const FOR_READING = new Set(['citation', 'documentation', 'justification']);

/** The literature that an artifact names. What it depends on is in the graph. */
export function References({ resource }: { resource: JsonObject }) {
  const references = objectsIn(resource.relatedArtifact)
    .filter(({ type }) => FOR_READING.has(asString(type) ?? ''))
    .flatMap(({ citation, display, label, url, document }) => {
      const href = asString(url ?? asObject(document)?.url);
      const text = asString(citation ?? display ?? label) ?? href;
      return text === undefined ? [] : { text, href };
    });
  const { shown, more } = useShowAll(references, 3);
  if (shown.length === 0) return null;
  return (
    <Card title="References" flush>
      <ul className="rows notes">
        {shown.map(({ text, href }, index) => (
          <li key={index}>
            <ExternalLink href={href}>{text}</ExternalLink>
          </li>
        ))}
      </ul>
      {more}
    </Card>
  );
}
