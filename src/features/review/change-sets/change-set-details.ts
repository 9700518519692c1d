import { ChangeSet } from '../../../core/binding/change-sets/change-set.js';
import type { ChangeSetRow } from '../../../core/binding/change-sets/change-set.entities.js';
import { BadParameter, LimitExceeded } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { labelOf, type FhirRelease } from '../../../fhir/release.js';
import { Settings } from '../../../settings.js';
import { isUrlPrefix } from '../../../versioning/canonical.js';
import { demandReviewText } from '../review-text.js';

const MAX_TITLE_LENGTH = 200;
const MAX_EXTERNALS = 500;

/** What people say of a change set. What is left out stays as it is. */
export interface ChangeSetDetails {
  title?: string | undefined;
  description?: string | undefined;
  externals?: readonly string[] | undefined;
}

export function demandValidDetails(
  { title, description, externals = [] }: ChangeSetDetails,
  settings: Settings,
): void {
  if (
    title !== undefined &&
    (title.trim() === '' || title.length > MAX_TITLE_LENGTH || /[\p{Cc}\p{Cs}]/u.test(title))
  )
    throw new BadParameter(`A title is one line of 1 to ${MAX_TITLE_LENGTH} characters.`);
  if (description) demandReviewText(settings, description);
  if (externals.length > MAX_EXTERNALS)
    throw new LimitExceeded('The list of externals', `${MAX_EXTERNALS} prefixes`);
  const wrong = externals.find((prefix) => !isUrlPrefix(prefix));
  if (wrong !== undefined)
    throw new BadParameter(
      `The external ${quoted(wrong)} is not the start of a url, such as http://hl7.org/fhir/us/.`,
    );
}

export const withDetails = <Row extends Pick<ChangeSetRow, 'title' | 'description' | 'externals'>>(
  row: Row,
  { title, description, externals }: ChangeSetDetails,
): Row => ({
  ...row,
  title: title?.trim() ?? row.title,
  description: description === undefined ? row.description : description || null,
  externals: externals ? [...new Set(externals)].sort() : row.externals,
});

/** Makes a title of text that nobody wrote as one. */
export const titleOf = (text: string): string =>
  text.slice(0, MAX_TITLE_LENGTH).replace(/[\s\p{Cc}\p{Cs}]+/gu, ' ');

export function demandFhirVersion({ row }: ChangeSet, fhir: FhirRelease): void {
  if (row.fhir !== fhir)
    throw new BadParameter(
      `Change set ${row.key} is for FHIR ${labelOf(row.fhir)}, and this is ${labelOf(fhir)}.`,
    );
}

/** One that is not stored yet, and so has no key. */
export function blankChangeSet(author: string, fhir: FhirRelease, title: string): ChangeSetRow {
  const now = new Date().toISOString();
  return {
    ...{ key: 0, fhir, title, description: null, status: 'open', externals: [], revision: 1 },
    ...{ author, createdAt: now, updatedAt: now, endedBy: null },
    ...{ guide: null, base: null, version: null, dependencies: [] },
  };
}
