import { Context, Parent, ResolveField, Resolver } from '@nestjs/graphql';
import { PRICES } from '../../../api/graphql/prices.js';
import { RequestContext, type ArtifactSource } from '../../../api/graphql/request-context.js';
import { Artifact } from '../../../api/graphql/types/artifact.js';
import { ReleaseSignature } from '../signature.shape.js';
import { Signatures } from '../signatures.js';

@Resolver(() => Artifact)
export class SignatureResolver {
  constructor(private readonly signatures: Signatures) {}

  @ResolveField(() => ReleaseSignature, {
    nullable: true,
    description: 'Null for a draft, and for a release that was not signed.',
    complexity: PRICES.analysis,
  })
  signature(
    @Parent() source: ArtifactSource,
    @Context() context: RequestContext,
  ): Promise<ReleaseSignature | undefined> {
    return context.batched('signatures', source, (sources) =>
      this.signatures.viewAll(context.caller, sources),
    );
  }
}
