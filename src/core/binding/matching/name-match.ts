// What an `include` or a model means: exactly that name and version, never a near one.
import { quoted } from '../../../fhir/finding.js';
import { asString } from '../../../fhir/json.js';
import { comparisonFor } from '../../../versioning/algorithms.js';
import { compareBytes } from '../../../versioning/comparisons.js';
import { isReleased, releasedFirst, withoutDraftSuffix } from '../../../versioning/status.js';
import { describeResource } from '../../artifacts/stored-resource.js';
import type { Caveat } from '../bindings.js';
import { canonicalOf, type Match, type BindingRequest } from '../dependency.js';
import type { Offer } from '../graph/attachment-readers.js';
import type { CqlName } from '../graph/edge.js';
import type { NamedResource } from '../graph/graph.repository.js';
import { baseOf } from '../graph/targets.js';
import { allBuiltIns, builtInFor, type BuiltIn } from './built-ins.js';
import { best, type CandidatePool } from './candidates.js';
import { describeCqlName, explainMissingName } from './missing-names.js';

const RIVALS_NAMED = 5;

type Candidate = NamedResource & { offer: Offer };

function fits(library: NamedResource, form: string, wanted: CqlName): library is Candidate {
  const { offer } = library;
  const { name, version } = wanted;
  if (offer?.form !== form || offer.name !== name) return false;
  if (form === 'model') return (version ?? offer.version) === offer.version;
  if (library.name !== name) return false;
  // A Library that has no final version yet goes by the one in its CQL.
  const bears = [library.version, withoutDraftSuffix(library.version)].includes(version ?? '');
  if (offer.version === undefined) return version === undefined || bears;
  return version === undefined || (offer.version === version && (bears || library.version === ''));
}

/** The test for being in a namespace, which is a package's id. Nothing if no package has it. */
function namespaceTest(
  pool: CandidatePool,
  namespace: string,
): ((library: { key?: number; url: string | null }) => boolean) | undefined {
  const packages = pool.packagesNamed(namespace);
  const claims: { base: string | undefined; packageKey?: number; isFinal: boolean }[] = [
    ...allBuiltIns()
      .filter(({ packageId }) => packageId === namespace)
      .map(({ url }) => ({ base: baseOf(url), isFinal: true })),
    ...packages.map(({ key, manifest, byAdmin }) => ({
      base: asString(manifest.canonical)?.replace(/\/$/, ''),
      packageKey: key,
      isFinal: byAdmin,
    })),
    ...pool.guidesOf(namespace).map((it) => ({ base: baseOf(it.url), isFinal: isReleased(it) })),
  ];
  // Anyone can store a draft guide, so that speaks only where nothing released does.
  const counted = best(claims, ({ isFinal }) => isFinal);
  if (counted.length === 0) return undefined;
  return ({ key = 0, url }) =>
    counted.some((claim) =>
      claim.base === undefined
        ? pool.packagesHolding({ key }).includes(claim.packageKey ?? 0)
        : baseOf(url) === claim.base,
    );
}

class NameChoice {
  constructor(
    private readonly pool: CandidatePool,
    private readonly question: BindingRequest,
  ) {}

  /** One version of each url, less the urls that the source itself rules out. */
  shortlist(candidates: readonly Candidate[]): readonly Candidate[] {
    const { source } = this.question;
    const urls = new Set(candidates.map((it) => it.url ?? it.key));
    const oneOfEach = [...urls].flatMap((url) =>
      best(
        candidates.filter((it) => (it.url ?? it.key) === url),
        this.isMoving,
        (it) => !isReleased(source) && this.isPinned(it),
        this.closeness,
        this.isPinned,
        releasedFirst,
        this.bearsVersion,
        ({ rank }) => rank,
      ).slice(0, 1),
    );
    const closest = best(oneOfEach, this.isMoving, this.isListed, this.closeness);
    return best(this.withoutOtherTeams(closest), isReleased);
  }

  /** Those that are left when all has been asked, the one to use first. */
  finalists(shortlist: readonly Candidate[]): Candidate[] {
    const { source, scope, edge } = this.question;
    const order = (it: Candidate) => `${it.date ?? ''} ${it.url ?? ''} ${it.digest}`;
    const versionOf = ({ offer }: Candidate) => (edge.form === 'model' && offer.version) || '';
    const compareNatural = comparisonFor('natural', 'inferred');
    return best(
      shortlist,
      releasedFirst,
      this.bearsVersion,
      ({ url }) => folderOf(url) === folderOf(source.url),
      // So that an author can settle it for a Library that is not theirs to edit.
      ({ url }) => scope.listed.some((urls) => urls.has(url ?? '')),
    ).toSorted(
      (a, b) => compareNatural(versionOf(b), versionOf(a)) || compareBytes(order(b), order(a)),
    );
  }

  /** A draft, or another team's release, does so only if it is meant as such. */
  replacesBuiltIn(candidate: Candidate): boolean {
    if (isReleased(candidate) && (!this.isOfOtherTeam(candidate) || this.isListed(candidate)))
      return true;
    return this.isMoving(candidate) || this.isPinned(candidate) || this.closeness(candidate) > 0;
  }

  /** Any team can release a Library of any name, so another's is only a last resort. */
  private withoutOtherTeams(candidates: readonly Candidate[]): readonly Candidate[] {
    const rest = candidates.filter((it) => !this.isOfOtherTeam(it));
    // Anyone can store a draft of no team.
    const willDo = (it: Candidate) =>
      isReleased(it) || (!isReleased(this.question.source) && this.pool.teams.ownerOf(it));
    return rest.some(willDo) ? rest : candidates;
  }

  private isOfOtherTeam(candidate: Candidate): boolean {
    return !this.pool.teams.movesWith(this.question.source, candidate);
  }

  // Anyone can store a draft at a url that a published Library lists.
  private readonly isListed = (it: Candidate): boolean =>
    this.question.scope.listed[0]?.has(it.url ?? '') === true &&
    (isReleased(it) || !isReleased(this.question.source) || this.isPinned(it));

  private readonly isMoving = ({ url, key }: Candidate): boolean =>
    this.question.scope.moving?.get(url ?? '')?.key === key;

  private readonly closeness = (candidate: Candidate): number =>
    this.pool.closenessOf(this.question.scope, candidate);

  private readonly bearsVersion = ({ version }: Candidate): boolean =>
    this.question.edge.form === 'include' && version === this.question.edge.cql?.version;

  private readonly isPinned = ({ url, version }: Candidate): boolean => {
    if (url === null) return false;
    const [{ caller }, line] = [this.pool, this.pool.lineOf(url)];
    const pin = this.question.scope.pins.defaultFor(caller, url, line);
    if (pin === undefined) return false;
    return pin === version || line.matcherFor(pin)?.(version) === true;
  };
}

const folderOf = (url: string | null) => url?.slice(0, url.lastIndexOf('/'));

function ambiguityOf(wanted: CqlName, [chosen, ...others]: Candidate[]): Caveat | undefined {
  const rivals = others.filter(({ offer }) => offer.digest !== chosen?.offer.digest);
  if (chosen === undefined || rivals.length === 0) return undefined;
  const named = rivals.slice(0, RIVALS_NAMED).map(describeResource).join(', ');
  const what = chosen.offer.form === 'model' ? 'another model' : 'other CQL';
  return {
    rule: 'ambiguous-name',
    message: `${describeCqlName(wanted)} is taken from ${describeResource(chosen)}, but ${named} holds ${what} of that name. Name the one that is meant in relatedArtifact.`,
  };
}

const unknownNamespace = (wanted: CqlName, taken: Candidate | BuiltIn): Caveat => ({
  rule: 'unknown-namespace',
  message: `No package or guide here has the id ${quoted(wanted.namespace ?? '')}, so ${describeCqlName(wanted)} is taken from ${'key' in taken ? canonicalOf(taken) : taken.url}, the one url that has it.`,
});

export function matchByName(pool: CandidatePool, question: BindingRequest): Match {
  const { edge, source } = question;
  const wanted = edge.cql as CqlName;
  const { namespace } = wanted;
  const isInNamespace = namespace === undefined ? () => true : namespaceTest(pool, namespace);
  const near = pool.librariesNear(wanted.name);
  const fitting = near.filter((library) => fits(library, edge.form, wanted));

  const choice = new NameChoice(pool, question);
  const candidates = fitting.filter((it) => isInNamespace?.(it) ?? true);
  const shortlist = choice.shortlist(candidates);
  const finalists = choice.finalists(shortlist);
  const [chosen] = finalists;
  const builtIn = builtInFor(edge);
  const isBuiltInMeant = builtIn !== undefined && (isInNamespace?.(builtIn) ?? true);
  if (isBuiltInMeant && !(chosen && choice.replacesBuiltIn(chosen)))
    return { builtIn, caveat: isInNamespace ? undefined : unknownNamespace(wanted, builtIn) };

  if (chosen === undefined || (isInNamespace === undefined && shortlist.length > 1)) {
    const isKnown = isInNamespace !== undefined;
    return explainMissingName(edge, source.fhir, near, fitting, isKnown);
  }
  const { offer, indexedAs, ...artifact } = chosen;
  return {
    artifact,
    position: offer.position,
    caveat: isInNamespace ? ambiguityOf(wanted, finalists) : unknownNamespace(wanted, chosen),
  };
}
