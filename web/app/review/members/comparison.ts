import { requestExactly } from '../../api/exact-request';
import { graphql, withFragment } from '../../api/graphql';
import { kindOf } from '../../kinds';
import { DIFFERENCE_FIELDS, type Change } from '../field-changes';
import { loadElementsAt } from '../revision-elements';
import type { Member } from './member';
import { listsIn, placeInWords } from './place-names';

const WRITTEN = graphql(
  `
    query WrittenDifference($fhir: FhirRelease, $source: String!, $target: String!) {
      writtenDiff(fhir: $fhir, source: $source, target: $target) {
        ...DifferenceFields
      }
    }
  `,
  [DIFFERENCE_FIELDS],
);

/** What people changed in a member: its fields, and what its kind shows in a way of its own. */
export async function loadComparison(member: Member) {
  const { fhir, type, artifact, previous, before, after } = member;
  const kindReview = (await kindOf(type)?.loadReview?.())?.default;
  const [contentDiff, found] = await Promise.all([
    artifact && kindReview?.loadContentDiff?.(artifact, member),
    before &&
      requestExactly(withFragment(WRITTEN, kindReview?.differenceFields), {
        fhir,
        source: before.revision,
        target: after.revision,
      }),
  ]);
  const difference = found?.writtenDiff;
  // Beside a release, every member has a new version, and its heading shows that.
  const isMade = ({ path }: Change) =>
    (previous !== undefined && path === `${type}.version`) || kindReview?.isMadeByTools?.(path);
  const written = difference?.changes.filter((change) => !isMade(change)) ?? [];
  const fields = written.filter(({ path }) => !contentDiff?.showsField(path));
  const lists = await loadElementsAt(fhir, after, listsIn(fields.map(({ path }) => path)));
  const labelOf = (path: string) => placeInWords(path, lists);
  return { kindReview, contentDiff, difference, written, fields, labelOf };
}

export type Comparison = Awaited<ReturnType<typeof loadComparison>>;
