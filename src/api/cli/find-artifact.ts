import type { Canonry } from '../../client/index.js';
import { isReleased, type Status } from '../../versioning/status.js';
import { CommandFailed, shellWord } from './output.js';

const VERSIONS_IN_A_MESSAGE = 8;

/** What a command knows of the artifact that it was given. `type` and `id` are its address. */
export interface FoundArtifact {
  type: string;
  id: string;
  canonical: string;
  version: string | null;
  status: Status;
}

/** Says which version a url without one means. `latest` is what `$resolve` would give. */
export type BareUrlRule = (
  url: string,
  versions: readonly FoundArtifact[],
  latest: FoundArtifact,
) => FoundArtifact;

const FIELDS = 'type: resourceType id canonical version status';
const FIND = `query ($fhir: FhirRelease, $canonical: String!, $isBare: Boolean!) {
  resolve(fhir: $fhir, canonical: $canonical) { ${FIELDS} versions @include(if: $isBare) { ${FIELDS} } }
}`;

function listOf(versions: readonly FoundArtifact[]): string {
  const names = versions.slice(0, VERSIONS_IN_A_MESSAGE).map((it) => it.version ?? '(no version)');
  const more = versions.length - names.length;
  return names.join(', ') + (more > 0 ? ` and ${more} more` : '');
}

const theOnly =
  (noun: string, matches: (version: FoundArtifact) => boolean): BareUrlRule =>
  (url, versions, latest) => {
    const found = versions.filter(matches);
    const [first, second] = found;
    if (first !== undefined && second === undefined) return first;
    const cause = first
      ? `${url} has ${found.length} ${noun}s: ${listOf(found)}.`
      : `${url} has no ${noun}. Its versions are: ${listOf(versions)}.`;
    throw new CommandFailed(
      `${cause} Name the version that you mean, as in ${shellWord((first ?? latest).canonical)}.`,
    );
  };

export const theDraft = theOnly('draft', (it) => !isReleased(it));
export const theActiveVersion = theOnly('active version', (it) => it.status === 'active');
export const theLatest: BareUrlRule = (_url, _versions, latest) => latest;
export const theDraftOrLatest: BareUrlRule = (url, versions, latest) =>
  versions.every(isReleased) ? latest : theDraft(url, versions, latest);

export async function findArtifact(
  client: Canonry,
  canonical: string,
  rule: BareUrlRule,
): Promise<FoundArtifact> {
  const { resolve } = await client.graphql<{
    resolve: (FoundArtifact & { versions?: FoundArtifact[] }) | null;
  }>(FIND, { canonical, isBare: !canonical.includes('|') });
  if (resolve === null) {
    // GraphQL only says null. REST's refusal says why, and lists the versions that there are.
    await client.locate(canonical);
    throw new CommandFailed(`No artifact has the canonical ${canonical}.`);
  }
  const { versions, ...latest } = resolve;
  return versions ? rule(canonical, versions, latest) : latest;
}
