import { Args, Context, Field, Int, ObjectType, Query, Resolver } from '@nestjs/graphql';
import { revisionAuthorsOf } from '../../../core/access/revision-authors.js';
import { ResourceReader } from '../../../core/artifacts/resource-reader.js';
import { Database } from '../../../core/storage/database.js';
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
  @Field(() => String, {
    nullable: true,
    description: 'Who wrote it. Null for a caller who may not read reviews.',
  })
  author?: string;
  @Field(() => String, {
    nullable: true,
    description: "The audit log's word for the write, such as release. Null if the author is.",
  })
  action?: string;
}

@Resolver()
export class HistoryResolver {
  constructor(
    private readonly reader: ResourceReader,
    private readonly database: Database,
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
    const stored = await this.reader.read(context.caller, addressOf(args));
    const { fhir, key } = stored;
    const { entries } = await this.reader.history(
      context.caller,
      { fhir, key },
      this.settings.maxPageSize,
    );
    const authors = await revisionAuthorsOf(this.database, context.caller, stored);
    return context.counted(entries).map((entry) => ({ ...entry, ...authors.get(entry.revision) }));
  }
}
