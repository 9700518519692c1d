import { labelOf, pageOf, type ArtifactSummary } from '../../../api/artifact';
import { definitionPageOf } from '../../../code/cql-address';
import type { Span } from '../../../code/linked-lines';
import type { CqlIndex, Declaration } from './cql-index';

export interface Destination {
  page: string;
  label: string;
}

/** With no destination, `note` says why. With several, the reader chooses. */
export interface SourceLink extends Span {
  destinations: Destination[];
  note?: string;
}

const NOT_LINKED = new Map([
  ['built-in', 'Built in'],
  ['external', 'Kept elsewhere'],
  ['missing', 'Not stored here'],
]);

export const statusInWords = ({ status }: Declaration): string | undefined =>
  NOT_LINKED.get(status ?? '');

const versionedLabelOf = (artifact: ArtifactSummary): string =>
  `${labelOf(artifact)} ${artifact.version ?? ''}`.trim();

/** The page of what an include, a value set or a code system is bound to. */
export const boundDestinationOf = ({ kind, artifact }: Declaration): Destination | undefined =>
  artifact
    ? { page: pageOf(artifact, kind === 'include' ? 'cql' : ''), label: versionedLabelOf(artifact) }
    : undefined;

/** Where each name in a Library's CQL leads. The name of a definition leads to its own uses. */
export function sourceLinksOf(
  library: ArtifactSummary,
  { declarations, links }: CqlIndex,
): SourceLink[] {
  const byName = new Map(declarations.map((it) => [it.name, it]));
  const declared = declarations.map((declaration): SourceLink => {
    const { start, end, name } = declaration;
    const note = statusInWords(declaration);
    if (declaration.kind === 'include' && note) return { start, end, destinations: [], note };
    const own = {
      page: definitionPageOf(library, { name }),
      label: note ?? 'See where it is used',
    };
    return { start, end, destinations: [boundDestinationOf(declaration) ?? own] };
  });
  const mentioned = links.map(({ start, end, targets }) => ({
    start,
    end,
    destinations: targets.flatMap((target) => {
      const local = byName.get(target.include ?? target.name);
      if (target.include === null)
        return (
          (local && boundDestinationOf(local)) ?? {
            page: definitionPageOf(library, target),
            label: `Line ${target.line}`,
          }
        );
      const holder = local?.artifact;
      return holder
        ? { page: definitionPageOf(holder, target), label: versionedLabelOf(holder) }
        : [];
    }),
  }));
  return [...declared, ...mentioned];
}
