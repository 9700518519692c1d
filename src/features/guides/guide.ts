import type { Located } from '../../core/access/teams/team-rules.js';
import type { PackageDependency } from '../../core/binding/change-sets/change-set.entities.js';
import type { FileNote } from '../../fhir/files/note-groups.js';
import { asString, type Resource } from '../../fhir/json.js';
import type { FhirRelease } from '../../fhir/release.js';
import type { GuideCase } from '../test-cases/index.js';

/** A file of a guide's folder. Its path has `/` between its steps. */
export interface GuideFile {
  path: string;
  bytes: Buffer;
}

/** A resource that was read from a guide's folder. */
export interface GuideItem {
  file: string;
  /** Where in its file it is, unless it is the whole file. */
  place?: string | undefined;
  resource: Resource;
  /** The file of its source text, such as CQL. */
  textFile?: string | undefined;
  /** What was compiled into it is not from the text that it has now. */
  isOutdated?: boolean | undefined;
  /** The elements that it left out, and that were filled in. */
  filled: string[];
  /** What else was put right in it. Its reviewers are told too. */
  notes?: string[] | undefined;
}

/** An `example` is any resource that is no artifact. */
export type Ownership = 'own' | 'vendored' | 'example';

export interface ListedItem extends GuideItem {
  ownership: Ownership;
  /** Its `Type/id`, which no other item of the guide has. */
  reference: string;
}

/** What a folder says of itself. */
export interface GuideIdentity {
  fhir: FhirRelease;
  base: string;
  /** Missing for a plain folder. */
  definition: GuideItem | undefined;
}

/** A folder, read. */
export interface Guide extends GuideIdentity {
  /** What its change sets know it by. */
  key: string;
  definition: ListedItem | undefined;
  dependencies: PackageDependency[];
  /** The definition comes last. */
  items: ListedItem[];
  /** In the order of url and name. */
  cases: GuideCase[];
}

export const isUnderBase = ({ url }: Resource, base: string): boolean =>
  typeof url !== 'string' || url.startsWith(`${base}/`);

export const urlOf = ({ resource }: GuideItem): string => asString(resource.url) ?? '';

export const versionOf = ({ resource }: GuideItem): string => asString(resource.version) ?? '';

export const noteOn = (
  { file, place }: Pick<GuideItem, 'file' | 'place'>,
  reason: string,
): FileNote => ({
  file,
  reason: place === undefined ? reason : `${place}: ${reason}`,
});

export const placeOf = (item: ListedItem): Located => ({ url: urlOf(item) || null });

/** Its team is the guide's. */
export const homeOf = ({ definition, base }: Guide): Located =>
  definition ? placeOf(definition) : { url: base };
