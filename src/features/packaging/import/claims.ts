import type { Submission } from '../../../core/artifacts/writing/submission-checker.js';
import { digestOfSubstance } from '../../../fhir/same-content.js';
import type { Whereabouts } from '../files/source-pairings.js';
import type { Arrival } from './stored-ids.js';

/** What a resource is to the first of its import that had its identity. */
export type Rivalry<Claimant> =
  | { verdict: 'first' }
  | { verdict: 'equal' | 'same-substance' | 'built-copy' | 'conflict'; first: Claimant };

const substanceOf = ({ resource, digest }: Submission): string =>
  resource.text === undefined && resource.meta === undefined ? digest : digestOfSubstance(resource);

/** Without a url, an id makes no conflict. It only tells a built copy from what is new. */
function identityOf({ id, submission: { fhir, metadata, resource, digest } }: Arrival): string {
  return JSON.stringify(
    metadata.url === null
      ? [fhir, null, resource.resourceType, id ?? digest]
      : [fhir, metadata.url, metadata.version],
  );
}

/** Which file of an import was the first to bring each artifact. */
export class Claims<Claimant extends Whereabouts> {
  private readonly claims = new Map<
    string,
    { first: Claimant; digest: string; substance: string }
  >();

  judge(arrival: Arrival, { isBuiltCopy }: Whereabouts): Rivalry<Claimant> {
    const { submission } = arrival;
    const claim = this.claims.get(identityOf(arrival));
    if (claim === undefined) return { verdict: 'first' };
    const { first, digest, substance } = claim;
    if (digest === submission.digest) return { verdict: 'equal', first };
    if (isBuiltCopy && !first.isBuiltCopy) return { verdict: 'built-copy', first };
    if (submission.metadata.url === null) return { verdict: 'first' };
    return {
      verdict: substance === substanceOf(submission) ? 'same-substance' : 'conflict',
      first,
    };
  }

  add(arrival: Arrival, first: Claimant): void {
    const [identity, { submission }] = [identityOf(arrival), arrival];
    if (this.claims.has(identity)) return;
    const substance = submission.metadata.url === null ? '' : substanceOf(submission);
    this.claims.set(identity, { first, digest: submission.digest, substance });
  }
}
