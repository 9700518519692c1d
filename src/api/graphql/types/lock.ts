import { Field, ID, Int, ObjectType } from '@nestjs/graphql';

const optionalText = [() => String, { nullable: true }] as const;

@ObjectType({
  description: 'One revision of a resource. What is built in has no id and no revision.',
})
export class LockedRevision {
  @Field(() => String) type!: string;
  @Field(() => ID, { nullable: true }) id?: string | undefined;
  @Field(...optionalText) url?: string | undefined;
  @Field(...optionalText) version?: string | undefined;
  @Field(() => Int, { nullable: true }) revision?: number | undefined;
  @Field(() => String) digest!: string;
}

@ObjectType({ description: 'One reference, and what it means.' })
export class LockEntry {
  @Field(() => LockedRevision) source!: LockedRevision;
  @Field(() => String) element!: string;
  @Field(() => String, { description: 'As written.' }) reference!: string;
  @Field(() => String) relation!: string;
  @Field(() => Boolean, { description: 'False if no package holds its target for its sake.' })
  followed!: boolean;
  @Field(() => Boolean) owned!: boolean;
  @Field(() => String, { description: 'resolved, built-in, external or missing.' }) status!: string;
  @Field(() => LockedRevision, { nullable: true }) target?: LockedRevision | undefined;
  @Field(...optionalText) warning?: string | undefined;
}

@ObjectType({ description: 'What each reference below a release meant when it was released.' })
export class Lock {
  @Field(() => String, { description: 'The SHA-256 of all its entries.' }) digest!: string;
  @Field(() => Boolean, {
    description: 'An upgrade made it, for a release that is older than locks.',
  })
  reconstructed!: boolean;
  @Field(() => String) lockedAt!: string;
}
