// What a canonical, a uri or a literal reference means.
import {
  formatCanonical,
  readingsWithBarInUrl,
  type Canonical,
} from '../../../versioning/canonical.js';
import { isReleased, releasedFirst, withoutDraftSuffix } from '../../../versioning/status.js';
import type { StoredResource } from '../../artifacts/stored-resource.js';
import type { BindingScope } from '../binding-scope.js';
import type { Match, BindingRequest } from '../dependency.js';
import { baseOf, isRelative, readTarget, referenceForFile } from '../graph/targets.js';
import { best, type CandidatePool } from './candidates.js';

export interface UrlMatch extends Match {
  /** It is merely the latest: no version, id, package or family singles it out. */
  isByDefault?: boolean;
  isFromPackage?: boolean;
  /** The stored url or version itself holds the target's "#". */
  isLiteral?: boolean;
}

/** A relative target is first taken to be under the base of its source's url. */
const underBaseOf = ({ url }: StoredResource, relative: string): string[] => {
  const base = baseOf(url);
  return base !== undefined && isRelative(relative) ? [`${base}/${relative}`] : [];
};

/** For the few stored urls and versions that themselves hold a "|" or a "#". */
function literalReadingsOf(target: string): Canonical[] {
  const [, url = target, version] = /^([^|]+)\|(.+)$/s.exec(target) ?? [];
  const withBar =
    /^[^|%][^|]*\|./.test(target) && !/%7c/i.test(target) ? readingsWithBarInUrl(target) : [];
  return [...(target.includes('#') ? [{ url, version }] : []), ...withBar];
}

function targetsOf({ edge: { target, form } }: BindingRequest): string[] {
  const ofFile = form === 'reference' ? referenceForFile(target) : undefined;
  return ofFile === undefined ? [target] : [target, ofFile];
}

/** The urls that a target may mean. */
export const urlsFor = (question: BindingRequest): string[] =>
  targetsOf(question).flatMap((target) => {
    const { url } = readTarget(target);
    const literal = literalReadingsOf(target).map((it) => it.url);
    const ofGuide = inOwnGuide(question.source, question.scope, url)?.url ?? [];
    return [url, ...underBaseOf(question.source, url), ...literal].concat(ofGuide);
  });

/** For a bare url or a range: what moves with the source, its package's copy, a pin, or the latest. */
function chooseVersion(
  pool: CandidatePool,
  { source, scope, edge }: BindingRequest,
  { url, version: range }: Canonical,
  holder: StoredResource | undefined,
): UrlMatch & { version?: string | undefined } {
  const { caller } = pool;
  const line = pool.lineOf(url);
  const pin = scope.pins.defaultFor(caller, url, line, range);
  // A guide may hold two versions of a url. An id or a pin then tells them apart.
  const named = [holder, pin === undefined ? undefined : line.find(caller, pin)];
  const moving = named.find((it) => it && scope.changeSet?.entryOf(it)) ?? scope.moving?.get(url);
  if (moving && (!range || line.matcherFor(range)?.(withoutDraftSuffix(moving.version))))
    return { artifact: moving, version: moving.version };

  const isExact = pin !== undefined && line.matcherFor(pin) === undefined;
  const copies = (scope.packages ? line.candidatesFor(caller, range) : []).filter(
    (it) => !it.deleted && pool.closenessOf(scope, it) > 0,
  );
  const [copy] = best(
    copies,
    (it) => pool.closenessOf(scope, it),
    (it) => it.key === holder?.key,
    (it) => it.version === pin,
    releasedFirst,
  );
  // A draft's author may have changed its pins since the import.
  if (copy && (pin === undefined || isReleased(source)))
    return { artifact: copy, version: range, isFromPackage: true };
  if (isExact) return { artifact: line.find(caller, pin), version: pin };

  const version = pin ?? range;
  if (version === undefined && holder) return { artifact: holder };
  const latest = line.find(caller, version);
  if (latest === undefined || isReleased(latest) || (edge.owned && !isReleased(source)))
    return { artifact: latest, version };
  const [artifact] = best(line.candidatesFor(caller, version), releasedFirst);
  return { artifact, version, isByDefault: true };
}

/** `holder` is the resource that a literal reference names. It is meant unless the url is pinned. */
function matchUrl(
  pool: CandidatePool,
  question: BindingRequest,
  { url, version: written }: Canonical,
  holder?: StoredResource,
): UrlMatch {
  const { caller } = pool;
  const { request, pins } = question.scope;
  const line = pool.lineOf(url);
  const { version: asked, violation } = request.names(url)
    ? request.choose(caller, url, written, line)
    : pins.enforce(caller, url, written, line);
  const { artifact, version, ...how } =
    asked === undefined || line.matcherFor(asked)
      ? chooseVersion(pool, question, { url, version: asked }, holder)
      : { artifact: line.find(caller, asked), version: asked };
  const pinned = version === written ? undefined : formatCanonical(url, version);
  return violation === undefined && artifact?.deleted === false
    ? { artifact, pinned, ...how }
    : { pinned, violation, nearMisses: line.versionsFor(caller) };
}

/** What has this `Type/id` in the source's own guide or package. */
const companionOf = (pool: CandidatePool, { source, scope }: BindingRequest, reference: string) =>
  inOwnGuide(source, scope, reference) ?? pool.withIdInPackage(scope, reference);

const inOwnGuide = (
  source: StoredResource,
  { changeSet }: BindingScope,
  reference: string,
): StoredResource | undefined =>
  changeSet?.entryOf(source) && changeSet.withId(reference)?.resource;

function holderOf(pool: CandidatePool, question: BindingRequest, reference: string) {
  const { source } = question;
  const holder = pool.withId(reference);
  // Another guide's resource may have taken the id first.
  const isStranger = underBaseOf(source, reference).some(
    (own) => pool.isHeld(own) && own !== holder?.url,
  );
  return companionOf(pool, question, reference) ?? (isStranger ? undefined : holder);
}

function matchTarget(pool: CandidatePool, question: BindingRequest, target: string): UrlMatch {
  const { source, edge } = question;
  const { url, version, revision } = readTarget(target);
  const holder = holderOf(pool, question, url);
  const holderIf = (isMeant: boolean, held: StoredResource): UrlMatch =>
    isMeant ? { artifact: held } : { nearMisses: [held] };

  if (holder && revision !== undefined)
    return holderIf(String(holder.revision) === revision, holder);
  // A reference names one resource. A canonical names a url, whichever version has the id here.
  if (holder && edge.form === 'reference') {
    if (holder.url === null) return { artifact: holder };
    return matchUrl(pool, question, { url: holder.url, version }, holder);
  }
  for (const reading of literalReadingsOf(target)) {
    const literal = matchUrl(pool, question, reading);
    if (literal.artifact !== undefined) return { ...literal, isLiteral: true };
  }
  const inPackage = companionOf(pool, question, url)?.url;
  const known = [inPackage, url, ...underBaseOf(source, url), holder?.url].find(
    (candidate) => candidate != null && pool.isHeld(candidate),
  );
  if (known == null && holder)
    return holderIf((version ?? holder.version) === holder.version, holder);
  return matchUrl(pool, question, { url: known ?? url, version });
}

export function matchByUrl(pool: CandidatePool, question: BindingRequest): UrlMatch {
  const matches = targetsOf(question).map((target) => matchTarget(pool, question, target));
  return matches.find(({ artifact }) => artifact) ?? (matches[0] as UrlMatch);
}

/** The url on which a request's pin can act, for an edge that a lock or a name has bound. */
export const pinnableUrlOf = ({ edge }: BindingRequest, { artifact }: Match): string =>
  artifact?.url ?? readTarget(edge.target).url;

/** What the request's own pins put in place of that, if anything. */
export function matchByRequest(
  pool: CandidatePool,
  question: BindingRequest,
  bound: Match,
): Match | undefined {
  const { edge, scope } = question;
  const url = pinnableUrlOf(question, bound);
  if (!edge.followed || edge.form === 'contained' || !scope.request.names(url)) return undefined;
  const { version } = readTarget(edge.target);
  // A range, or a version in CQL, has been narrowed to the one that is bound.
  const written = version === undefined ? undefined : (bound.artifact?.version ?? version);
  const { artifact, pinned, violation, nearMisses } = matchUrl(pool, question, {
    url,
    version: written,
  });
  const isSame = pinned === undefined || (artifact && artifact.key === bound.artifact?.key);
  return isSame && violation === undefined
    ? undefined
    : { artifact, pinned, violation, nearMisses };
}
