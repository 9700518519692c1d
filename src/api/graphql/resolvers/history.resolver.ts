import { Args, Context, Field, Int, ObjectType, Query, Resolver } from '@nestjs/graphql';
import { ResourceReader } from '../../../core/artifacts/resource-reader.js';
import { Settings } from '../../../settings.js';
import { Allow } from '../../http/allow.js';
import { AddressArgs, addressOf } from '../arguments.js';
import { RequestContext } from '../request-context.js';

@ObjectType('Revision')
class RevisionType {
  @Field(() => Int) revision!: number;
  @Field(() => String, { description: 'create, update or delete.' }) change!: string;
  @Field(() => String, { nullable: true }) status!: string | null;
  @Field(() => String) lastUpdated!: string;
}

@Resolver()
export class HistoryResolver {
  constructor(
    private readonly reader: ResourceReader,
    private readonly settings: Settings,
  ) {}

  @Query(() => [RevisionType], {
    description: "An artifact's revisions, newest first, up to the size of a page.",
  })
  @Allow('read')
  async artifactHistory(
    @Context() context: RequestContext,
    @Args() args: AddressArgs,
  ): Promise<RevisionType[]> {
    const { fhir, key } = await this.reader.read(context.caller, addressOf(args));
    const { entries } = await this.reader.history(
      context.caller,
      { fhir, key },
      this.settings.maxPageSize,
    );
    return context.counted(entries);
  }
}
