import { Field, ID, InputType, Int, ObjectType } from '@nestjs/graphql';
import type { Optional } from '../arguments.js';
import { PageInfo } from './connection.js';

const optional = { nullable: true };

@ObjectType({ description: 'The caller. Without a token it has no user and no role.' })
export class Viewer {
  @Field(() => String, optional) user?: string;
  @Field(() => String, optional) role?: string;
  @Field(() => [String], {
    description:
      'The actions that it may take, such as edit, approve and release, at a url of no team.',
  })
  permissions!: string[];
}

@ObjectType('Token')
export class TokenType {
  @Field(() => ID) id!: string;
  @Field(() => String) user!: string;
  @Field(() => String) role!: string;
  @Field(() => String) createdAt!: string;
  @Field(() => String, optional) expiresAt!: string | null;
}

@ObjectType()
export class NewToken extends TokenType {
  @Field(() => String, { description: 'The secret. It is not shown again.' }) token!: string;
}

@ObjectType()
export class AuditEntry {
  @Field(() => Int) sequence!: number;
  @Field(() => String) at!: string;
  @Field(() => String) user!: string;
  @Field(() => String) action!: string;
  @Field(() => String, optional) fhir!: string | null;
  @Field(() => String, optional) type!: string | null;
  @Field(() => String, optional) id!: string | null;
  @Field(() => String, optional) url!: string | null;
  @Field(() => String, optional) version!: string | null;
  @Field(() => Int, optional) revision!: number | null;
  @Field(() => String, optional) digest!: string | null;
  @Field(() => String, optional) detail!: string | null;
  @Field(() => String, { description: 'Covers this entry and the hash before it.' }) hash!: string;
}

@ObjectType()
export class AuditChain {
  @Field(() => Boolean) intact!: boolean;
  @Field(() => Int, { description: 'How many entries hold.' }) entries!: number;
  @Field(() => String, { description: 'The hash of the last of them.' }) head!: string;
  @Field(() => String, optional) problem?: string;
}

@ObjectType()
export class AuditConnection {
  @Field(() => [AuditEntry]) nodes!: AuditEntry[];
  @Field(() => PageInfo) pageInfo!: PageInfo;
}

@InputType()
export class AuditFilter {
  @Field(() => String, optional) user: Optional<string>;
  @Field(() => String, optional) action: Optional<string>;
  @Field(() => String, optional) fhir: Optional<string>;
  @Field(() => String, optional) type: Optional<string>;
  @Field(() => String, optional) id: Optional<string>;
  @Field(() => String, optional) url: Optional<string>;
  @Field(() => String, optional) version: Optional<string>;
  @Field(() => String, optional) since: Optional<string>;
  @Field(() => String, optional) until: Optional<string>;
}
