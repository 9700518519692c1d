import { Context, Field, Mutation, ObjectType, Query, Resolver } from '@nestjs/graphql';
import { RequestContext } from '../../../api/graphql/request-context.js';
import { Allow } from '../../../api/http/allow.js';
import type { SigningKey } from '../../../contract/signatures.js';
import { SigningKeys } from '../keys/signing-keys.js';

@ObjectType('SigningKey')
class SigningKeyType implements SigningKey {
  @Field(() => String, { description: 'The kid of its signatures.' }) id!: string;
  @Field(() => String, {
    description: 'current, rotated, or spare: the key of a server that lacked the current one.',
  })
  state!: SigningKey['state'];
  @Field(() => String) createdAt!: string;
}

@Resolver()
export class SigningKeysResolver {
  constructor(private readonly keys: SigningKeys) {}

  @Query(() => [SigningKeyType], { description: 'Newest first.' })
  @Allow('manage-keys')
  signingKeys(@Context() { caller }: RequestContext): Promise<SigningKey[]> {
    return this.keys.list(caller);
  }

  @Mutation(() => SigningKeyType, {
    description: 'Makes a new key the current one. Earlier signatures stay valid.',
  })
  @Allow('manage-keys')
  rotateSigningKey(@Context() { caller }: RequestContext): Promise<SigningKey> {
    return this.keys.rotate(caller);
  }
}
