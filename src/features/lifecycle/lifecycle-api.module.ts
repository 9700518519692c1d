import { Module } from '@nestjs/common';
import { ApiModule } from '../../api/api.module.js';
import { LifecycleResolver } from './graphql/lifecycle.resolver.js';
import { LifecycleModule } from './lifecycle.module.js';
import { CloneOperation } from './rest/clone.operation.js';
import { DraftOperation } from './rest/draft.operation.js';
import { ReleaseOperation } from './rest/release.operation.js';
import { RetireOperation } from './rest/retire.operation.js';

@Module({
  imports: [ApiModule, LifecycleModule],
  providers: [CloneOperation, DraftOperation, LifecycleResolver, ReleaseOperation, RetireOperation],
})
export class LifecycleApiModule {}
