import { ArgsType, Field, Int, ObjectType } from '@nestjs/graphql';
import type { Optional } from '../../../api/graphql/arguments.js';
import { Artifact } from '../../../api/graphql/types/artifact.js';
import type { Team } from '../../../contract/teams.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';

const optional = { nullable: true };

@ObjectType('Team', { description: 'The people who alone may write under some url prefixes.' })
export class TeamType implements Team {
  @Field(() => String) name!: string;
  @Field(() => [String], {
    description: 'A url belongs to the team with the longest one that matches by whole segments.',
  })
  prefixes!: string[];
  @Field(() => [String], { description: 'User names.' }) members!: string[];
  @Field(() => [String], { description: 'Members who also release and retire.' })
  maintainers!: string[];
  @Field(() => [String], {
    description: "Items of the OpenID claim that make a user a member, beside the team's name.",
  })
  groups!: string[];
  @Field(() => [String], {
    description: 'Prefixes under no team, whose vendored artifacts the maintainers may release.',
  })
  vendorPrefixes!: string[];
  @Field(() => Int, {
    nullable: true,
    description: "How many a release needs. Null for the server's number.",
  })
  approvals!: number | null;
  @Field(() => String) createdAt!: string;
}

@ArgsType()
export class TeamArgs {
  @Field(() => String) name!: string;
  @Field(() => [String], optional) members: Optional<string[]>;
  @Field(() => [String], optional) maintainers: Optional<string[]>;
  @Field(() => [String], optional) groups: Optional<string[]>;
  @Field(() => [String], optional) vendorPrefixes: Optional<string[]>;
  @Field(() => Int, { nullable: true, description: "Null for the server's number." })
  approvals: Optional<number>;
}

@ObjectType('NewerDependency', { description: 'A later release of something that is used.' })
export class NewerDependencyType {
  @Field(() => Artifact) used!: StoredResource;
  @Field(() => Artifact) latest!: StoredResource;
}
