import { Module } from '@nestjs/common';
import { ApiModule } from '../../api/api.module.js';
import { SignInResolver } from './graphql/sign-in.resolver.js';
import { SignInModule } from './sign-in.module.js';

@Module({
  imports: [ApiModule, SignInModule],
  providers: [SignInResolver],
})
export class SignInApiModule {}
