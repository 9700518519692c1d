import type { StoredResource } from '../artifacts/stored-resource.js';
import type { Bindings } from './bindings.js';
import { ChangeSet } from './change-sets/change-set.js';
import { VersionRules } from './matching/version-rules.js';

/** What holds for the references of an artifact, given the way by which it was reached. */
export interface BindingScope {
  /** The request's own manifest and pins. */
  request: VersionRules;
  /** Of a release above, or its own. Nothing below in this list is looked at while it is set. */
  lock?: Bindings | undefined;
  /** By url, what is drafted and released together with the drafts on the way. */
  moving?: ReadonlyMap<string, StoredResource> | undefined;
  /** That of the nearest draft on the way which is in one. */
  changeSet?: ChangeSet | undefined;
  /** The keys of the imported package that it is from, then of those that the package depends on. */
  packages?: readonly number[] | undefined;
  /** The references that the nearest package on the way was released without, as they are kept elsewhere. */
  externals?: readonly string[] | undefined;
  /** The artifacts' own pins, from the root down. */
  pins: VersionRules;
  /** The urls that each artifact on the way lists as needed, its own first. */
  listed: readonly ReadonlySet<string>[];
}

export const scopeOf = (request = VersionRules.NONE): BindingScope => ({
  request,
  pins: VersionRules.NONE,
  listed: [],
});
