import { asObject, asString, type JsonObject } from '../../../src/fhir/json';
import { ExternalLink } from '../ui/external-link';
import { inWords } from '../ui/format-text';
import { Markdown } from '../ui/markdown';
import { BoundLink } from './bindings';

const FOR_READING = new Set(['citation', 'documentation', 'justification']);

export const isLiterature = ({ type }: JsonObject): boolean =>
  FOR_READING.has(asString(type) ?? '');

/** A RelatedArtifact. R5 moved its `url` into `document`. */
export function Citation({ of }: { of: JsonObject }) {
  const [document, reference] = [asObject(of.document), asObject(of.resourceReference)];
  const href = asString(of.url ?? document?.url);
  const target = asString(of.resource ?? reference?.reference);
  const citation = asString(of.citation);
  const title = asString(of.display ?? document?.title ?? reference?.display ?? of.label);
  const hasTitle = title !== undefined && title !== citation;
  return (
    <div className="citation">
      {!isLiterature(of) && <small>{inWords(asString(of.type) ?? 'related')}: </small>}
      {hasTitle && <ExternalLink href={href}>{title}</ExternalLink>}{' '}
      {target && <BoundLink to={target} />}
      {citation && <Markdown text={citation} />}
      {href && !hasTitle && <ExternalLink href={href}>{href}</ExternalLink>}
      {!title && !href && !target && !citation && <span className="muted">Not named</span>}
    </div>
  );
}
