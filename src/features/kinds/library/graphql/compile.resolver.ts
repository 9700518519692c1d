import {
  Args,
  ArgsType,
  Context,
  Field,
  ID,
  Mutation,
  Parent,
  Query,
  registerEnumType,
  ResolveField,
  Resolver,
} from '@nestjs/graphql';
import { fhirOf, FhirVersionArgs, type Optional } from '../../../../api/graphql/arguments.js';
import { PRICES } from '../../../../api/graphql/prices.js';
import { RequestContext } from '../../../../api/graphql/request-context.js';
import { Allow } from '../../../../api/http/allow.js';
import { ResourceReader } from '../../../../core/artifacts/resource-reader.js';
import type { Syntax } from '../../../../fhir/text/media-type.js';
import { decodeText } from '../../../../fhir/text/text.js';
import { Compiler } from '../cql/compiler.js';
import type { HeldModel } from '../models/model-info.repository.js';
import { ModelInfos } from '../models/model-infos.js';
import { Compilation } from './compilation.types.js';
import { ModelInfo } from './model-info.types.js';

const SyntaxEnum = { XML: 'xml', JSON: 'json' } as const;
registerEnumType(SyntaxEnum, { name: 'Syntax' });

@ArgsType()
class CompileArgs extends FhirVersionArgs {
  @Field(() => ID) id!: string;

  @Field(() => String, {
    nullable: true,
    description: 'CQL to compile in place of the stored text.',
  })
  cql: Optional<string>;
}

@Resolver()
export class CompileResolver {
  constructor(
    private readonly compiler: Compiler,
    private readonly reader: ResourceReader,
  ) {}

  @Query(() => Compilation, {
    description: "Compiles a Library's CQL, and stores nothing.",
    complexity: PRICES.compile,
  })
  @Allow('read')
  compile(@Context() context: RequestContext, @Args() args: CompileArgs): Promise<Compilation> {
    return this.compilation(context, args);
  }

  @Mutation(() => Compilation, {
    description: "Compiles a draft's CQL, and saves the result if it compiles.",
    complexity: PRICES.compile,
  })
  @Allow('edit')
  compileLibrary(
    @Context() context: RequestContext,
    @Args() args: CompileArgs,
    @Args('ifMatch', { type: () => String, nullable: true }) ifMatch: Optional<string>,
  ): Promise<Compilation> {
    return this.compilation(context, args, { store: true, ifMatch: ifMatch ?? undefined });
  }

  private async compilation(
    context: RequestContext,
    args: CompileArgs,
    storing = {},
  ): Promise<Compilation> {
    const library = await this.reader.read(context.caller, {
      fhir: fhirOf(args),
      type: 'Library',
      id: args.id,
    });
    const { diagnostics, result, written } = await this.compiler.compileStored(
      context.caller,
      library,
      { cql: args.cql ?? undefined, ...storing },
    );
    context.spendBytes(
      library.size + (result ? result.elm.json.length + result.elm.xml.length : 0),
    );
    return {
      succeeded: result !== undefined,
      diagnostics,
      elmJson: result?.elm.json,
      elmXml: result?.elm.xml,
      dependencies: result?.dependencies ?? [],
      parameters: result?.parameters ?? [],
      dataRequirements: result?.retrievals ?? [],
      stored: written?.stored,
    };
  }
}

@Resolver(() => ModelInfo)
export class ModelDocumentResolver {
  constructor(private readonly models: ModelInfos) {}

  @ResolveField(() => String, {
    description: 'The document, converted if it is not stored in that format.',
    complexity: PRICES.analysis,
  })
  async document(
    @Parent() model: HeldModel,
    @Context() context: RequestContext,
    @Args('format', { type: () => SyntaxEnum }) format: Syntax,
  ): Promise<string> {
    context.spendBytes(2 * model.library.size);
    return decodeText((await this.models.documentOf(model, format)).bytes);
  }
}
