import { Injectable } from '@nestjs/common';
import { BadParameter } from '../../../fhir/errors.js';
import type { Resource } from '../../../fhir/json.js';
import { parseStored } from '../../../fhir/stored-json.js';
import type { Caller } from '../../access/permissions.js';
import { ResourceBodies } from '../../artifacts/resource-bodies.js';
import { describeResource, type StoredResource } from '../../artifacts/stored-resource.js';
import { originsIn } from '../artifact-forms.js';
import { Bindings } from '../bindings.js';
import { Dependencies } from '../dependencies.js';
import { conflictsAmong, demandChecksMet, type Closure } from '../dependency.js';
import { Manifests, type Pinning } from '../manifests/manifests.js';
import type { Origin } from '../referrers.js';
import { ExpressionTracers } from './expression-tracers.js';
import type { GivenValues } from './given-values.js';
import { libraryEdgesOf, ModuleDefinition } from './module-definition.js';

// They have no data requirements, and are most of a closure's bytes.
const TERMINOLOGY = new Set(['ValueSet', 'CodeSystem', 'ConceptMap', 'NamingSystem']);

export interface RequirementsRequest extends Pinning {
  /** Definitions in the CQL of the root or of its libraries. With none, all of the root counts. */
  expressions: readonly string[];
}

interface Needs {
  closure: Closure;
  /** What the expressions use. Without it, what the members declare counts. */
  declarations?: Resource;
}

@Injectable()
export class DataRequirements {
  constructor(
    private readonly dependencies: Dependencies,
    private readonly manifests: Manifests,
    private readonly bodies: ResourceBodies,
    private readonly tracers: ExpressionTracers,
  ) {}

  /** The module-definition Library of all that a root and its closure declare. */
  async of(
    caller: Caller,
    root: StoredResource,
    request: RequirementsRequest,
    given: GivenValues,
  ): Promise<Resource> {
    const { closure, declarations } = await this.needsOf(caller, root, request);
    const definition = new ModuleDefinition(root, closure);
    if (declarations !== undefined) {
      definition.add(root, declarations);
      return definition.toLibrary(given);
    }
    const members = closure.members.filter(
      ({ type, status }) => status !== null && !TERMINOLOGY.has(type),
    );
    const bodies = await this.bodies.bytesOfAll(members);
    for (const [index, member] of members.entries())
      definition.add(member, parseStored(bodies[index] as Buffer));
    return definition.toLibrary(given);
  }

  /** The root's closure, or as much of it as the expressions use. */
  async needsOf(
    caller: Caller,
    root: StoredResource,
    request: RequirementsRequest,
  ): Promise<Needs> {
    const scope = await this.manifests.scopeFor(caller, root.fhir, request);
    const origin = { source: root, scope };
    const closure = await this.dependencies.closure(caller, origin);
    demandChecksMet(closure);
    return request.expressions.length === 0
      ? { closure }
      : this.traced(caller, origin, closure, request.expressions);
  }

  private async traced(
    caller: Caller,
    origin: Origin,
    whole: Closure,
    names: readonly string[],
  ): Promise<Needs> {
    const root = origin.source;
    const [origins, bindings] = [originsIn(whole, origin), new Bindings(whole.dependencies)];
    const ofRoot = libraryEdgesOf(root, whole);
    const libraries = [
      origin,
      ...ofRoot.flatMap((it) => origins.get(it.artifact?.key ?? 0) ?? []),
    ].filter(({ source }) => source.type === 'Library');
    const tracer = this.tracers.of('Library');
    if (tracer === undefined || libraries.length === 0)
      throw new BadParameter(
        `expression names a definition in CQL, and ${describeResource(root)} has no Library that is held.`,
      );
    const { edges, declarations } = await tracer.trace(caller, names, libraries, {
      bindings,
      origins,
    });
    const used = whole.members.flatMap(
      (member) => edges.get(member.key) ?? (member.key === root.key ? ofRoot : bindings.of(member)),
    );
    const dependencies = new Bindings(used).below(root, ({ followed }) => followed);
    const reached = new Set(dependencies.map((it) => it.followed && it.artifact?.key));
    const members = whole.members.filter(({ key }) => key === root.key || reached.has(key));
    return { closure: { members, dependencies, conflicts: conflictsAmong(members) }, declarations };
  }
}
