import { maySee, type Caller } from '../access/permissions.js';
import type { StoredResource } from '../artifacts/stored-resource.js';
import type { VersionLine } from '../artifacts/version-line.js';
import { formatCanonical, readingsWithBarInUrl, type Canonical } from '../versioning/canonical.js';
import type { Dependency } from './dependency.js';
import type { Edge } from './edge.js';
import type { ModelHolders } from './models.js';
import { baseOf, isRelative, readTarget } from './targets.js';
import type { VersionRules } from './version-rules.js';

/** An edge that is to be resolved, and the pins that hold where it is. */
export interface Question {
  source: StoredResource;
  edge: Edge;
  rules: VersionRules;
}

export interface Match extends Pick<Dependency, 'artifact' | 'pinned' | 'violation'> {
  /** Other versions of what was asked for. */
  others?: StoredResource[];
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

/** The urls that a target may mean. */
export function urlsFor({ source, edge: { target } }: Question): string[] {
  const { url } = readTarget(target);
  return [url, ...underBaseOf(source, url), ...literalReadingsOf(target).map((it) => it.url)];
}

/** All that a batch of edges could lead to, loaded beforehand, so that matching needs no query. */
export class Holdings {
  constructor(
    private readonly caller: Caller,
    private readonly lines: ReadonlyMap<string, VersionLine>,
    private readonly byReference: ReadonlyMap<string, StoredResource>,
    private readonly models: ReadonlyMap<string, ModelHolders>,
  ) {}

  match(question: Question): Match & { isLiteral?: boolean } {
    const { source, edge, rules } = question;
    if (edge.form === 'model') return this.matchModel(question);
    const { url, version, revision } = readTarget(edge.target);
    const holder = this.byReference.get(url);
    const isHeld = (candidate: string) =>
      this.lines.get(candidate)?.versionsFor(this.caller).length;
    // Another guide's resource may have taken the id first.
    const isStranger = underBaseOf(source, url).some((own) => isHeld(own) && own !== holder?.url);
    const byId =
      holder && !holder.deleted && maySee(this.caller, holder) && !isStranger ? holder : undefined;

    if (byId !== undefined && revision !== undefined)
      return String(byId.revision) === revision ? { artifact: byId } : { others: [byId] };
    // A reference names one resource. A canonical names a url, whichever version has the id here.
    if (byId?.url != null && edge.form === 'reference')
      return this.matchUrl(rules, byId.url, version, byId);
    if (byId !== undefined && edge.form === 'reference') return { artifact: byId };

    for (const reading of literalReadingsOf(edge.target)) {
      const literal = this.matchUrl(rules, reading.url, reading.version);
      if (literal.artifact !== undefined) return { ...literal, isLiteral: true };
    }
    const known = [url, ...underBaseOf(source, url), ...(byId?.url ? [byId.url] : [])].find(isHeld);
    if (known === undefined && byId !== undefined)
      return (version ?? byId.version) === byId.version ? { artifact: byId } : { others: [byId] };
    return this.matchUrl(rules, known ?? url, version);
  }

  private matchUrl(
    rules: VersionRules,
    url: string,
    written?: string,
    unpinned?: StoredResource,
  ): Match {
    const line = this.lines.get(url) as VersionLine;
    const { version, violation } = rules.choose(this.caller, url, written, line);
    const pinned = version === written ? undefined : formatCanonical(url, version);
    const found = version === undefined && unpinned ? unpinned : line.find(this.caller, version);
    return violation === undefined && found?.deleted === false
      ? { artifact: found, pinned }
      : { pinned, violation, others: line.versionsFor(this.caller) };
  }

  private matchModel({ edge, rules }: Question): Match {
    const { matching = [], others = [] } = this.models.get(edge.target) ?? {};
    const pinned = matching.find(({ url, key }) => {
      const match = url === null ? {} : this.matchUrl(rules, url);
      return match.pinned !== undefined && match.artifact?.key === key;
    });
    return { artifact: pinned ?? matching[0], others };
  }
}
