import { Injectable } from '@nestjs/common';
import { objectsIn } from '../../fhir/json.js';
import { parseStored } from '../../fhir/stored-json.js';
import type { FhirRelease } from '../../fhir/release.js';
import { spendEffort } from '../../fhir/work/request-scope.js';
import { Settings } from '../../settings.js';
import { isReleased } from '../../versioning/status.js';
import { maySee, type Caller } from '../access/permissions.js';
import { ResourceBodies } from '../artifacts/resource-bodies.js';
import type { StoredResource } from '../artifacts/stored-resource.js';
import type { Dependency, Match, BindingRequest } from './dependency.js';
import { CONFORMS_TO, isByName, isOfRequest, type Edge } from './graph/edge.js';
import { baseOf, readTarget } from './graph/targets.js';
import { builtInFor } from './matching/built-ins.js';
import { CandidateLoader } from './matching/candidate-loader.js';
import type { CandidatePool } from './matching/candidates.js';
import { isBaseType, isDeclaredExternal, isExternal, isPartOfCore } from './matching/externals.js';
import { matchByName } from './matching/name-match.js';
import { matchByRequest, matchByUrl } from './matching/url-match.js';

// About 50 microseconds, before V8 has optimized the code.
const EFFORT_OF_A_REFERENCE = 400;

const asEdge = ({ path, target, form, relation, followed, owned, cql }: Edge): Edge => ({
  path,
  target,
  form,
  relation,
  followed,
  owned,
  cql,
});

function answer(
  { source, edge, scope }: BindingRequest,
  match: Match,
  isElsewhere = false,
): Dependency {
  const unheld = match.builtIn ? 'built-in' : isElsewhere ? 'external' : 'missing';
  const status = match.artifact ? 'resolved' : unheld;
  const nearMisses = status === 'missing' ? (match.nearMisses ?? []) : [];
  return { ...asEdge(edge), ...match, source, scope, status, nearMisses };
}

/** What a lock does not list was absent, and stays so. */
function answerByLock(caller: Caller, question: BindingRequest): Dependency {
  const { artifact, builtIn, position, pinned, caveat, reason, status } = question.locked ?? {};
  if (artifact && !maySee(caller, artifact)) return answer(question, {});
  return answer(
    question,
    { artifact, builtIn, position, pinned, caveat, reason },
    status === 'external',
  );
}

/** What can be said of an edge without looking anything up. */
function answerAtOnce(question: BindingRequest): Dependency | undefined {
  const { source, edge } = question;
  if (edge.form === 'contained') return answer(question, { artifact: source });
  if (edge.form === 'dangling') return answer(question, {});
  // Importing FHIR's own package must not pull the whole specification into every closure.
  const isType = isBaseType(edge.target, source.fhir) && !isPartOfCore(source.url);
  const isSystemModel = isByName(edge) && isExternal(edge, source.fhir);
  return isType || isSystemModel ? answer(question, {}, true) : undefined;
}

/**
 * Says what references mean. Nothing else chooses among candidates: the graph, packages, the
 * compiler, validation and the gates all ask here.
 */
@Injectable()
export class Binder {
  constructor(
    private readonly loader: CandidateLoader,
    private readonly bodies: ResourceBodies,
    private readonly settings: Settings,
  ) {}

  /** In the order asked for. The near misses are only other versions of the url or name. */
  async bind(caller: Caller, questions: readonly BindingRequest[]): Promise<Dependency[]> {
    spendEffort(questions.length * EFFORT_OF_A_REFERENCE);
    const pools = new Map<FhirRelease, CandidatePool>();
    for (const fhir of new Set(questions.map(({ source }) => source.fhir))) {
      const ofRelease = questions.filter(({ source }) => source.fhir === fhir);
      pools.set(fhir, await this.loader.load(caller, fhir, ofRelease));
    }
    const withFragment: Dependency[] = [];
    const dependencies = questions.map((question): Dependency => {
      const { source, edge, scope } = question;
      const held = pools.get(source.fhir) as CandidatePool;
      if (scope.lock) return this.underRequest(held, question, answerByLock(caller, question));
      const known = answerAtOnce(question);
      if (known !== undefined) return known;
      if (!isByName(edge)) return this.bindUrl(held, question, withFragment);
      return this.underRequest(held, question, answer(question, matchByName(held, question)));
    });
    await this.checkFragments(withFragment);
    return dependencies;
  }

  /** A request's own pins go before a lock, and before a name in CQL. */
  private underRequest(
    pool: CandidatePool,
    question: BindingRequest,
    bound: Dependency,
  ): Dependency {
    const match = matchByRequest(pool, question, bound);
    if (match === undefined) return bound;
    const unlocked = { ...question, scope: { ...question.scope, lock: undefined } };
    return answer(unlocked, match, bound.status === 'external' && match.violation === undefined);
  }

  private bindUrl(
    pool: CandidatePool,
    question: BindingRequest,
    withFragment: Dependency[],
  ): Dependency {
    const { edge, scope } = question;
    const { isByDefault, isFromPackage, isLiteral, ...match } = matchByUrl(pool, question);
    const { artifact, nearMisses = [], pinned, violation } = match;
    if (violation !== undefined) return answer(question, match);

    const builtIn = builtInFor({ ...edge, target: pinned ?? edge.target });
    // Validation has looked among HL7's own by then, so such a draft stands in for nothing.
    const isAskedProfile =
      isOfRequest(edge) && artifact?.type === 'StructureDefinition' && isPartOfCore(artifact.url);
    if (artifact === undefined || (isByDefault && !isReleased(artifact) && !isAskedProfile)) {
      const isElsewhere = this.isElsewhere(question, artifact ? [artifact] : nearMisses);
      if (builtIn || isElsewhere) return answer(question, { pinned, builtIn }, true);
    }
    if (artifact === undefined) return answer(question, match);
    // What a release could do without must not join it by being imported later.
    if (pinned === undefined && !isFromPackage && scope.pins.leavesOut(artifact)) {
      if (this.isElsewhere(question, [])) return answer(question, {}, true);
      if (edge.relation === CONFORMS_TO) return answer(question, {});
    }
    const resolved = answer(question, match);
    if (!isLiteral && readTarget(edge.target).fragment !== undefined) withFragment.push(resolved);
    return resolved;
  }

  /**
   * A code system that HL7 does not list is no outside one if a release of it is held, or a draft
   * under the source's own base.
   */
  private isElsewhere(
    { source, edge, scope }: BindingRequest,
    held: readonly StoredResource[],
  ): boolean {
    const base = baseOf(source.url);
    const isOurs = (it: StoredResource) =>
      isReleased(it) || (base && it.url?.startsWith(`${base}/`));
    const form = edge.form === 'uri' && held.some(isOurs) ? 'canonical' : edge.form;
    return (
      isDeclaredExternal(edge, this.settings.external) ||
      isDeclaredExternal(edge, scope.changeSet?.row.externals ?? []) ||
      scope.externals?.includes(edge.target) === true ||
      isExternal({ ...edge, form }, source.fhir)
    );
  }

  /** `URL#id` is missing if the artifact contains no such thing. In a profile it names an element. */
  private async checkFragments(dependencies: readonly Dependency[]): Promise<void> {
    const containers = new Map<number, StoredResource>();
    for (const { artifact } of dependencies)
      if (artifact && artifact.type !== 'StructureDefinition')
        containers.set(artifact.key, artifact);
    const bodies = await this.bodies.bytesOfAll([...containers.values()]);
    for (const [index, container] of [...containers.values()].entries()) {
      const ids = objectsIn(parseStored(bodies[index] as Buffer).contained).map(({ id }) => id);
      for (const dependency of dependencies) {
        if (
          dependency.artifact?.key === container.key &&
          !ids.includes(readTarget(dependency.target).fragment)
        )
          Object.assign(dependency, {
            status: 'missing',
            artifact: undefined,
            nearMisses: [container],
          });
      }
    }
  }
}
