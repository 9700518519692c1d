import { Module } from '@nestjs/common';
import { ApiModule } from '../../api/api.module.js';
import { PushResolver } from './graphql/push.resolver.js';
import { GuidesModule } from './guides.module.js';
import { PushController } from './rest/push.controller.js';

@Module({
  imports: [ApiModule, GuidesModule],
  controllers: [PushController],
  providers: [PushResolver],
})
export class GuidesApiModule {}
