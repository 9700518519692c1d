import type { Submission } from '../../../core/artifacts/writing/submission-checker.js';
import { digestOfSubstance } from '../../../fhir/same-content.js';
import type { Whereabouts } from '../files/source-pairings.js';
import type { Arrival } from './stored-ids.js';

/** What a resource is to the first of its import that had its identity. */
export type Rivalry<Claimant> =
  | { verdict: 'first' }
  | { verdict: 'equal' | 'same-substance' | 'built-copy' | 'conflict'; first: Claimant };

/** The digest of the substance, or a way to work it out. */
type Substance = string | (() => Promise<string>);

const hasTrimmings = ({ resource }: Submission): boolean =>
  resource.text !== undefined || resource.meta !== undefined;

const substanceOf = (submission: Submission): string =>
  hasTrimmings(submission) ? digestOfSubstance(submission.resource) : submission.digest;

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
    { first: Claimant; digest: string; substance: Substance }
  >();

  async judge(arrival: Arrival, { isBuiltCopy }: Whereabouts): Promise<Rivalry<Claimant>> {
    const { submission } = arrival;
    const claim = this.claims.get(identityOf(arrival));
    if (claim === undefined) return { verdict: 'first' };
    const { first, digest } = claim;
    if (digest === submission.digest) return { verdict: 'equal', first };
    if (isBuiltCopy && !first.isBuiltCopy) return { verdict: 'built-copy', first };
    if (submission.metadata.url === null) return { verdict: 'first' };
    if (typeof claim.substance !== 'string') claim.substance = await claim.substance();
    return {
      verdict: claim.substance === substanceOf(submission) ? 'same-substance' : 'conflict',
      first,
    };
  }

  /** Gives a function that takes back the claims made after this call. */
  mark(): () => void {
    const { size } = this.claims;
    return () => {
      if (this.claims.size === size) return;
      for (const identity of [...this.claims.keys()].slice(size)) this.claims.delete(identity);
    };
  }

  /** Few claims are contested, so `readSubstance` is preferred to a second digest of each. */
  add(arrival: Arrival, first: Claimant, readSubstance?: () => Promise<string>): void {
    const [identity, { submission }] = [identityOf(arrival), arrival];
    if (this.claims.has(identity)) return;
    const substance =
      submission.metadata.url === null
        ? ''
        : (hasTrimmings(submission) && readSubstance) || substanceOf(submission);
    this.claims.set(identity, { first, digest: submission.digest, substance });
  }
}
