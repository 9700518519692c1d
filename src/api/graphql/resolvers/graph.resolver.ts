import {
  Args,
  Context,
  Field,
  Int,
  ObjectType,
  Query,
  registerEnumType,
  Resolver,
} from '@nestjs/graphql';
import { ResourceReader } from '../../../core/artifacts/resource-reader.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { Dependencies } from '../../../core/binding/dependencies.js';
import {
  boundCanonicalOf,
  canonicalOf,
  soughtBy,
  type Closure,
} from '../../../core/binding/dependency.js';
import { Dependents } from '../../../core/binding/dependents.js';
import { Allow } from '../../http/allow.js';
import { AddressArgs, addressOf } from '../arguments.js';
import { PRICES } from '../prices.js';
import { RequestContext } from '../request-context.js';
import { Artifact } from '../types/artifact.js';

const Direction = { DOWN: 'down', UP: 'up' };
registerEnumType(Direction, { name: 'Direction' });

@ObjectType()
class GraphNode {
  @Field(() => String) canonical!: string;
  @Field(() => String, { description: 'resolved, built-in, external or missing.' }) status!: string;
  @Field(() => Artifact, { nullable: true }) artifact?: StoredResource;
}

@ObjectType({ description: 'The node at the index `from` needs the one at `to`.' })
class GraphEdge {
  @Field(() => Int) from!: number;
  @Field(() => Int) to!: number;
}

@ObjectType()
class DependencyGraph {
  @Field(() => [GraphNode], { description: 'The root first.' }) nodes!: GraphNode[];
  @Field(() => [GraphEdge]) edges!: GraphEdge[];
}

function graphOf({ members, dependencies }: Closure): DependencyGraph {
  const nodes = members.map((artifact): GraphNode => ({
    canonical: canonicalOf(artifact),
    status: 'resolved',
    artifact,
  }));
  // What is stored is known by its key, and what is not by its canonical.
  const indexes = new Map<number | string, number>(members.map(({ key }, index) => [key, index]));
  const edges = new Map<string, GraphEdge>();
  for (const dependency of dependencies.filter(({ followed }) => followed)) {
    const { source, artifact, status } = dependency;
    const canonical = boundCanonicalOf(dependency) ?? soughtBy(dependency);
    if (artifact === undefined && !indexes.has(canonical))
      indexes.set(canonical, nodes.push({ canonical, status }) - 1);
    const [from, to] = [indexes.get(source.key), indexes.get(artifact?.key ?? canonical)];
    if (from !== undefined && to !== undefined && from !== to)
      edges.set(`${from} ${to}`, { from, to });
  }
  return { nodes, edges: [...edges.values()] };
}

@Resolver()
export class GraphResolver {
  constructor(
    private readonly reader: ResourceReader,
    private readonly down: Dependencies,
    private readonly up: Dependents,
  ) {}

  @Query(() => DependencyGraph, {
    description: 'All that an artifact needs, or all that needs it, at any distance.',
    complexity: PRICES.graph,
  })
  @Allow('read')
  async dependencyGraph(
    @Context() context: RequestContext,
    @Args() args: AddressArgs,
    @Args('direction', { type: () => Direction }) direction: 'down' | 'up',
  ): Promise<DependencyGraph> {
    const root = await this.reader.read(context.caller, addressOf(args));
    const { nodes, edges } = graphOf(
      direction === 'up'
        ? await this.up.closure(context.caller, root)
        : await this.down.closure(context.caller, { source: root }, { showsRetirement: true }),
    );
    return { nodes: context.counted(nodes), edges: context.counted(edges) };
  }
}
