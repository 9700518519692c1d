import { Injectable } from '@nestjs/common';
import type { Resource } from '../../fhir/json.js';
import { isReleased } from '../../versioning/status.js';
import type { Caller } from '../access/permissions.js';
import { Teams } from '../access/teams/teams.js';
import { isArtifact, type StoredResource } from '../artifacts/stored-resource.js';
import { Binder } from './binder.js';
import { scopeOf, type BindingScope } from './binding-scope.js';
import { ChangeSet } from './change-sets/change-set.js';
import { ChangeSetRepository } from './change-sets/change-set.repository.js';
import { movingOf } from './change-sets/moving.js';
import type { BindingRequest } from './dependency.js';
import { CONFORMS_TO, isForValidation, isNeeded, validationEdge, type Edge } from './graph/edge.js';
import { GraphIndex } from './graph/graph-index.js';
import { GraphRepository, type GraphNode } from './graph/graph.repository.js';
import { readTarget } from './graph/targets.js';
import { ImportedPackageRepository } from './imported-packages/imported-package.repository.js';
import { LockRepository } from './locks/lock.repository.js';

/** A resource whose references are asked about, and the way by which it was reached. */
export interface Origin {
  source: StoredResource;
  scope?: BindingScope | undefined;
  /** In place of the stored content, to which alone a lock applies. */
  content?: Resource | undefined;
}

/** A resource with the scope that holds inside it. */
export interface Referrer {
  source: StoredResource;
  scope: BindingScope;
  questions: BindingRequest[];
  /** For the definitions that validating it reads. A lock has those among `questions`. */
  validationQuestions: () => BindingRequest[];
}

/** Pins choose what is used. They have no say in what is only cited. */
export function questionIn(
  { source, scope }: Pick<Referrer, 'source' | 'scope'>,
  edge: Edge,
): BindingRequest {
  if (edge.followed || scope.lock) return { source, edge, scope };
  if (isForValidation(edge))
    return { source, edge, scope: { ...scope, pins: scope.pins.sealed(false) } };
  return { source, edge, scope: { ...scopeOf(), packages: scope.packages } };
}

/** An artifact is the manifest of all below it, and a bare url that leads back to it means that version. */
function scopeWithin(source: StoredResource, node: GraphNode, above: BindingScope): BindingScope {
  const { url, version } = source;
  const itself = url === null ? [] : [[{ kind: 'default', url, version } as const]];
  const pins = above.pins.over(...itself, ...node.layers);
  const listed = node.edges.filter((edge) => isNeeded(edge) && !edge.cql);
  return {
    ...above,
    lock: undefined,
    pins: node.isTraced && isReleased(source) ? pins.sealed() : pins,
    listed: [new Set(listed.map(({ target }) => readTarget(target).url)), ...above.listed],
  };
}

function referrerOf(source: StoredResource, node: GraphNode, scope: BindingScope): Referrer {
  const ask = (edge: Edge) => questionIn({ source, scope }, edge);
  return {
    source,
    scope,
    questions: node.edges.map(ask),
    validationQuestions: () =>
      [
        ...node.edges
          .filter(({ relation }) => relation === CONFORMS_TO)
          .map(({ path, target }) => validationEdge(path, target)),
        ...node.extensions.map((url) => validationEdge(`${source.type}.extension`, url)),
      ].map(ask),
  };
}

function lockedReferrerOf(source: StoredResource, scope: BindingScope): Referrer {
  const questions = (scope.lock?.of(source) ?? []).map((locked) => ({
    source,
    edge: locked,
    scope,
    locked,
  }));
  return { source, scope, questions, validationQuestions: () => [] };
}

/** A guide's artifacts say what they need of other packages. Its own list of them needs nothing. */
const withDependsOnCited = (guide: GraphNode): GraphNode => ({
  ...guide,
  edges: guide.edges.map((edge) =>
    edge.path.startsWith('ImplementationGuide.dependsOn[')
      ? { ...edge, relation: 'cites', followed: false }
      : edge,
  ),
});

const isMoving = ({ source, scope }: Referrer): boolean =>
  scope.moving?.get(source.url ?? '')?.key === source.key;

const ownedIn = ({ questions }: Referrer): BindingRequest[] =>
  questions.filter(({ edge }) => edge.owned);

/** Works out what holds inside a resource: its lock, or else what moves with it, its package and its pins. */
@Injectable()
export class Referrers {
  constructor(
    private readonly binder: Binder,
    private readonly graph: GraphRepository,
    private readonly index: GraphIndex,
    private readonly locks: LockRepository,
    private readonly packages: ImportedPackageRepository,
    private readonly changeSets: ChangeSetRepository,
    private readonly teams: Teams,
  ) {}

  /** In the order asked for. */
  async open(caller: Caller, origins: readonly Origin[]): Promise<Referrer[]> {
    const referrers = await this.openAlone(origins);
    const heads = referrers.filter(
      (it) => !it.scope.lock && !isReleased(it.source) && !isMoving(it) && ownedIn(it).length > 0,
    );
    if (heads.length === 0) return referrers;
    const families = await this.ownedBy(caller, heads);
    const withFamilies = await this.openAlone(
      heads.map((head, index) => {
        const origin = origins[referrers.indexOf(head)] as Origin;
        const moving = new Map([...movingOf(families[index] ?? []), ...(head.scope.moving ?? [])]);
        return { ...origin, scope: { ...(origin.scope ?? scopeOf()), moving } };
      }),
    );
    return referrers.map((referrer) => withFamilies[heads.indexOf(referrer)] ?? referrer);
  }

  /**
   * Each root, then the artifacts that it owns at any depth. A lock gives them as it locked them.
   * Another team's artifact is only a dependency, whatever the root says of it.
   */
  async familiesOf(caller: Caller, roots: readonly Origin[]): Promise<StoredResource[][]> {
    return this.ownedBy(caller, await this.openAlone(roots));
  }

  private async ownedBy(caller: Caller, roots: readonly Referrer[]): Promise<StoredResource[][]> {
    const families = roots.map(({ source }) => new Map([[source.key, source]]));
    let level = roots.map((referrer, index) => ({ referrer, family: families[index] }));
    while (level.length > 0) {
      const owners = level.flatMap(({ referrer, family }) => ownedIn(referrer).map(() => family));
      const questions = level.flatMap(({ referrer }) => ownedIn(referrer));
      if (questions.length === 0) break;
      const teams = await this.teams.rules();
      const children = (await this.binder.bind(caller, questions)).flatMap(
        ({ source, artifact, scope }, index) => {
          const family = owners[index];
          if (!artifact || !isArtifact(artifact) || family?.has(artifact.key)) return [];
          if (!teams.movesWith(source, artifact)) return [];
          family?.set(artifact.key, artifact);
          return { source: artifact, scope, family };
        },
      );
      const opened = await this.openAlone(children);
      level = opened.map((referrer, index) => ({ referrer, family: children[index]?.family }));
    }
    return families.map((family) => [...family.values()]);
  }

  /** Without looking for what a draft owns. */
  private async openAlone(origins: readonly Origin[]): Promise<Referrer[]> {
    const mayHaveLock = origins.filter(
      ({ source, scope, content }) => !scope?.lock && !content && isReleased(source),
    );
    const locks = await this.locks.ofAll(mayHaveLock.map(({ source }) => source));
    const lockOf = ({ source, scope, content }: Origin) =>
      content
        ? undefined
        : (scope?.lock ?? (isReleased(source) ? locks.get(source.key)?.bindings : undefined));

    const unlocked = origins.filter((origin) => lockOf(origin) === undefined);
    const stored = unlocked.filter(({ content }) => !content);
    const nodes = (await this.graph.nodesOf(stored.map(({ source }) => source))).reverse();
    const holding = await this.packages.holding(unlocked.map(({ source }) => source));
    const changeSetOf = await this.changeSetsOf(unlocked);
    const mayBeInPackages =
      holding.size > 0 || unlocked.some((it) => changeSetOf(it)?.row.dependencies.length);
    const imported = mayBeInPackages ? await this.packages.all() : undefined;

    return origins.map((origin) => {
      const { source, content, scope: above = scopeOf() } = origin;
      const lock = lockOf(origin);
      if (lock !== undefined) return lockedReferrerOf(source, { ...scopeOf(above.request), lock });
      const node = content
        ? this.index.read(content, source.fhir).node
        : (nodes.pop() as GraphNode);
      const holders = holding.get(source.key) ?? [];
      // What two versions of a package share binds within the one that led to it.
      const home =
        above.packages?.find((key) => holders.includes(key)) ??
        imported?.homeAmong(holders, isReleased(source));
      const changeSet = changeSetOf(origin);
      const packages =
        home === undefined
          ? imported?.searchPathBelow(changeSet?.row.dependencies ?? [])
          : imported?.searchPathOf(home);
      const joined = changeSet &&
        changeSet !== above.changeSet && { changeSet, moving: changeSet.moving };
      return referrerOf(source, changeSet?.isGuide(source) ? withDependsOnCited(node) : node, {
        ...scopeWithin(source, node, above),
        ...joined,
        packages,
        externals:
          (isReleased(source) ? imported?.externalsOf(home) : undefined) ?? above.externals,
      });
    });
  }

  /** One that the way to a resource has read already is not read again. */
  private async changeSetsOf(
    origins: readonly Origin[],
  ): Promise<(origin: Origin) => ChangeSet | undefined> {
    const known = ({ source, scope }: Origin) =>
      scope?.changeSet?.entryOf(source) ? scope.changeSet : undefined;
    const drafts = origins.filter(
      (it) => it.source.key !== 0 && !isReleased(it.source) && !known(it),
    );
    const holding = await this.changeSets.holding(drafts.map(({ source }) => source));
    return (origin) => known(origin) ?? holding.get(origin.source.key);
  }
}
