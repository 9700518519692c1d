import { Args, Context, Parent, ResolveField, Resolver } from '@nestjs/graphql';
import { PRICES } from '../../../../api/graphql/prices.js';
import { RequestContext, type ArtifactSource } from '../../../../api/graphql/request-context.js';
import { Artifact } from '../../../../api/graphql/types/artifact.js';
import { CqlNavigator, type BoundSymbols } from '../cql/navigation/cql-navigator.js';
import { CqlUses } from '../cql/navigation/cql-uses.js';
import { Library } from './library.type.js';
import { CqlExpression, CqlIndex, CqlUse, type CqlDeclaration } from './navigation.types.js';

function declarationsOf(bound: BoundSymbols): CqlDeclaration[] {
  const { symbols } = bound;
  return symbols.declarations.map((declaration) => {
    const { kind, name, start, end, nameSpan } = declaration;
    const { status, artifact } = bound.bindingOf(declaration) ?? {};
    const lines = { line: symbols.lineAt(start), endLine: symbols.lineAt(end - 1) };
    return { kind, name, ...lines, ...nameSpan, status, artifact };
  });
}

@Resolver(() => Library)
export class LibraryCqlResolver {
  constructor(
    private readonly navigator: CqlNavigator,
    private readonly uses: CqlUses,
  ) {}

  @ResolveField(() => CqlIndex, {
    nullable: true,
    description: 'Null if it holds no CQL.',
    complexity: PRICES.analysis,
  })
  async cql(
    @Parent() source: ArtifactSource,
    @Context() context: RequestContext,
  ): Promise<CqlIndex | undefined> {
    if (source.contained) return undefined;
    context.spendBytes(source.size);
    const bound = await this.navigator.open(context.caller, { source, scope: source.scope });
    return (
      bound && {
        text: bound.symbols.text,
        declarations: context.counted(declarationsOf(bound)),
        links: context.counted(this.navigator.linksIn(bound)),
      }
    );
  }

  @ResolveField(() => [CqlUse], {
    description: 'Where one of its declarations is used: in it, and in what is bound to it.',
    complexity: PRICES.graph,
  })
  async cqlUses(
    @Parent() source: ArtifactSource,
    @Context() context: RequestContext,
    @Args('name', { type: () => String }) name: string,
  ): Promise<CqlUse[]> {
    if (source.contained) return [];
    context.spendBytes(source.size);
    return context.counted(await this.uses.of(context.caller, source, name));
  }
}

@Resolver(() => Artifact)
export class CqlExpressionsResolver {
  constructor(private readonly navigator: CqlNavigator) {}

  @ResolveField(() => [CqlExpression], {
    description: 'The CQL in its elements, linked to the Libraries that it is bound to.',
    complexity: PRICES.analysis,
  })
  async cqlExpressions(
    @Parent() source: ArtifactSource,
    @Context() context: RequestContext,
  ): Promise<CqlExpression[]> {
    if (source.contained) return [];
    context.spendBytes(source.size);
    const origin = { source, scope: source.scope };
    return context.counted(await this.navigator.linkedExpressionsOf(context.caller, origin));
  }
}
