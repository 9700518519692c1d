import { Field, ID, Int, ObjectType } from '@nestjs/graphql';
import { FhirReleaseEnum } from '../../../api/graphql/scalars.js';
import { Artifact } from '../../../api/graphql/types/artifact.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { ChangeSet } from '../../../core/binding/change-sets/change-set.js';
import type { WaiverReport } from '../../../contract/change-sets.js';

const optionalText = (description: string) => ({ nullable: true, description });

@ObjectType('Waiver', { description: "A reviewer's word that a rule may stay broken." })
export class WaiverType implements WaiverReport {
  @Field(() => ID) id!: string;
  @Field(() => String) rule!: string;
  @Field(() => String) reason!: string;
  @Field(() => String, optionalText('Its canonical. Null for all members.')) member!: string | null;
  @Field(() => String) user!: string;
  @Field(() => String) at!: string;
}

@ObjectType('ChangeSetMember')
export class ChangeSetMemberType {
  @Field(() => String) canonical!: string;
  @Field(() => String) type!: string;
  @Field(() => String, { description: 'added, changed, follows or vendored.' }) change!: string;
  @Field(() => String, optionalText("In the guide's folder, if it was pushed.")) file!:
    string | null;
  @Field(() => [String], { description: 'The elements that the push filled in.' })
  filled!: string[];
}

@ObjectType('ChangeSet', { description: 'Drafts that are reviewed and released as one.' })
export class ChangeSetType {
  @Field(() => ID) id!: string;
  @Field(() => String) title!: string;
  @Field(() => String, optionalText('Markdown.')) description!: string | null;
  @Field(() => String, { description: 'open, released or closed.' }) status!: string;
  @Field(() => FhirReleaseEnum) fhir!: string;
  @Field(() => String) author!: string;
  @Field(() => String) createdAt!: string;
  @Field(() => String) updatedAt!: string;
  @Field(() => String, optionalText('Who released or closed it.')) endedBy!: string | null;
  @Field(() => [String], {
    description: 'The url prefixes of what is declared to be kept elsewhere.',
  })
  externals!: string[];
  @Field(() => Int) memberCount!: number;
  @Field(() => Artifact, optionalText('Its ImplementationGuide, if it was pushed from a guide.'))
  guide!: StoredResource | undefined;
  @Field(() => [String], {
    description: 'In the answer of releaseChangeSet: what to know about that step.',
  })
  warnings!: string[];

  changeSet!: ChangeSet;
}

export const asChangeSetType = (changeSet: ChangeSet, warnings: string[] = []): ChangeSetType => ({
  ...changeSet.row,
  id: String(changeSet.row.key),
  memberCount: changeSet.members.length,
  guide: changeSet.guide?.resource,
  warnings,
  changeSet,
});
