import { pageOf, type ArtifactSummary } from '../api/artifact';

interface Place {
  name: string;
  line?: number;
  isOverloaded?: boolean;
}

/** The address of a declaration in a Library's CQL. A line picks an overload, or a place within it. */
export function definitionPageOf(
  library: ArtifactSummary,
  place: Place,
  line = place.isOverloaded ? place.line : undefined,
): string {
  const query = new URLSearchParams({ define: place.name }).toString();
  return `${pageOf(library, 'cql')}?${query}${line === undefined ? '' : `#L${line}`}`;
}
