import { shellWord } from '../../../api/cli/output.js';
import type { FoundArtifact } from '../../../api/cli/find-artifact.js';
import { ArtifactReview } from '../../../client/artifact-review.js';
import type { Canonry, Review, StatusReport } from '../../../client/index.js';

/** What a review command acts on: a change set, or a single artifact with what it owns. */
export interface Subject {
  /** In a sentence: "change set 7", or the canonical. */
  name: string;
  /** In a command. */
  argument: string;
  /** The address of its page in the web app. */
  page: string;
  /** Its id, if it is a change set. */
  changeSet?: number;
  review: Review;
}

export const changeSetSubject = (client: Canonry, id: number): Subject => ({
  name: `change set ${id}`,
  argument: String(id),
  page: `${client.connection.server}/change-sets/${id}`,
  changeSet: id,
  review: client.changeSet(id),
});

export function artifactSubject({ connection, fhir }: Canonry, artifact: FoundArtifact): Subject {
  const { canonical, type, id } = artifact;
  return {
    name: canonical,
    argument: shellWord(canonical) + (fhir === 'r4' ? '' : ` --fhir ${fhir}`),
    page: `${connection.server}/artifacts/${fhir}/${type}/${id}/review`,
    review: new ArtifactReview(connection, artifact),
  };
}

export const canBeReleased = ({ gates }: Pick<StatusReport, 'gates'>): boolean =>
  gates.length > 0 && gates.every(({ met }) => met);
