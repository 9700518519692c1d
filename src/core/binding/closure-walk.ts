import type { StoredResource } from '../artifacts/stored-resource.js';
import { Bindings } from './bindings.js';
import {
  CqlLinks,
  followsOtherModels,
  mayBeStale,
  withStaleEntriesBound,
} from './closure-rules.js';
import {
  conflictsAmong,
  type Closure,
  type Dependency,
  type BindingRequest,
} from './dependency.js';
import { CONFORMS_TO, isForValidation } from './graph/edge.js';
import type { Origin, Referrer } from './referrers.js';

export type FollowRule = (dependency: Dependency) => boolean;

const meaningOf = ({ source, path, target, status, artifact }: Dependency): string =>
  JSON.stringify([source.key, path, target, status, artifact?.key, artifact?.digest]);

/** What has been found below some roots so far. */
export class ClosureWalk {
  private readonly roots: ReadonlyMap<number, StoredResource>;
  private readonly dependencies: Dependency[] = [];
  /** One artifact can mean one thing under a lock and another outside it, and both are needed. */
  private readonly visited = new Map<object | undefined, Set<number>>();
  private waitingModels: BindingRequest[] = [];

  constructor(
    roots: readonly Origin[],
    private readonly through: FollowRule,
    private readonly withValidation: boolean,
  ) {
    this.roots = new Map(roots.map(({ source }) => [source.key, source]));
  }

  /** Whether an edge of a root's may turn out to mean something else, once all below it is known. */
  get isUnsettled(): boolean {
    return this.waitingModels.length > 0 || this.dependencies.some(mayBeStale);
  }

  /** What to ask of an artifact that has been reached. */
  enter(referrer: Referrer): BindingRequest[] {
    const { source, scope, questions } = referrer;
    const isRoot = this.roots.has(source.key);
    this.waitingModels.push(...questions.filter(followsOtherModels));
    const isValidated =
      this.withValidation && (isRoot || scope.moving?.get(source.url ?? '')?.key === source.key);
    return [
      ...questions.filter((question) => !followsOtherModels(question)),
      ...(isValidated ? referrer.validationQuestions() : []),
    ];
  }

  /** Notes an answer, and gives where to go on from it. */
  take(dependency: Dependency): Origin | undefined {
    const { artifact, scope } = dependency;
    this.dependencies.push(dependency);
    if (!artifact || !this.through(dependency) || this.roots.has(artifact.key)) return undefined;
    return this.visit(artifact, scope.lock) ? { source: artifact, scope } : undefined;
  }

  /** Binds the models that waited for the others, and gives those that have none to follow. */
  settleModels(): BindingRequest[] {
    const waiting = this.waitingModels;
    this.waitingModels = [];
    const links = new CqlLinks(waiting.length > 0 ? this.dependencies : []);
    return waiting.filter((question) => {
      const named = links.modelToFollow(question);
      const { source, edge } = question;
      if (named !== undefined) this.dependencies.push({ ...named, ...edge, source });
      return named === undefined;
    });
  }

  finish(transitive: boolean): Closure {
    const roots = [...this.roots.values()];
    const bindings = new Bindings(withStaleEntriesBound(this.distinct()));
    const dependencies = bindings.below(roots, (it) => transitive && this.through(it));
    const reached = [
      ...roots,
      ...dependencies.flatMap((it) => (it.artifact && this.through(it) ? it.artifact : [])),
    ];
    const members = new Map<number, StoredResource>();
    for (const member of reached) if (!members.has(member.key)) members.set(member.key, member);
    const others = reached.filter((member) => (this.roots.get(member.key) ?? member) === member);
    return { members: [...members.values()], dependencies, conflicts: conflictsAmong(others) };
  }

  private visit({ key }: StoredResource, lock: object | undefined): boolean {
    const keys = this.visited.get(lock) ?? new Set<number>();
    this.visited.set(lock, keys);
    return keys.size < keys.add(key).size;
  }

  /** Each once, and of what only validation reads, only what is held and not reached anyway. */
  private distinct(): Dependency[] {
    const found = new Map<string, Dependency>();
    const wayOf = ({ source, target, artifact }: Dependency) =>
      JSON.stringify([source.key, target, artifact?.key]);
    const claimed = this.dependencies.filter((it) => it.followed && it.relation === CONFORMS_TO);
    const ways = new Set(claimed.map(wayOf));
    for (const dependency of this.dependencies) {
      const meaning = meaningOf(dependency);
      const isIdle =
        isForValidation(dependency) && (!dependency.artifact || ways.has(wayOf(dependency)));
      if (!isIdle && !found.has(meaning)) found.set(meaning, dependency);
    }
    return [...found.values()];
  }
}
