import { Args, ArgsType, Context, Field, Mutation, ObjectType, Resolver } from '@nestjs/graphql';
import { given, WithOptions, type Optional } from '../../../api/graphql/arguments.js';
import { RequestContext } from '../../../api/graphql/request-context.js';
import { FhirReleaseEnum } from '../../../api/graphql/scalars.js';
import { Allow } from '../../../api/http/allow.js';
import { ChangeSetRepository } from '../../../core/binding/change-sets/change-set.repository.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { asChangeSetType, ChangeSetType } from '../../change-sets/graphql/change-set.types.js';
import { FileInput, fileOf, ImportReportType } from '../../packaging/graphql/import.types.js';
import { PUSH_OPTIONS } from '../push.js';
import { Pusher } from '../pusher.js';

@ArgsType()
class PushBaseArgs {
  @Field(() => FhirReleaseEnum, {
    nullable: true,
    description: 'By default, the one that the guide names.',
  })
  fhir: Optional<FhirRelease>;

  @Field(() => [String], {
    nullable: true,
    description: 'Url prefixes of what is kept elsewhere. Left out, those of the change set stay.',
  })
  externals: Optional<string[]>;
}

@ArgsType()
class PushArgs extends WithOptions(PushBaseArgs, PUSH_OPTIONS) {}

@ObjectType('PushReport')
class PushReportType extends ImportReportType {
  @Field(() => ChangeSetType, {
    nullable: true,
    description: 'Null if anything was refused, or nothing differs from the last release.',
  })
  changeSet: ChangeSetType | undefined;
}

@Resolver()
export class PushResolver {
  constructor(
    private readonly pusher: Pusher,
    private readonly changeSets: ChangeSetRepository,
  ) {}

  @Mutation(() => PushReportType, {
    description: "Takes a guide's files, each named by its path in the folder, into a change set.",
  })
  @Allow('import')
  async pushGuide(
    @Context() { caller }: RequestContext,
    @Args('files', { type: () => [FileInput] }) files: FileInput[],
    @Args() args: PushArgs,
  ): Promise<PushReportType> {
    const report = await this.pusher.push(caller, files.map(fileOf), given(args));
    const changeSet =
      report.changeSet === null ? undefined : await this.changeSets.byKey(report.changeSet);
    return { ...report, changeSet: changeSet && asChangeSetType(changeSet) };
  }
}
