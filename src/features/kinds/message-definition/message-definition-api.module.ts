import { Module } from '@nestjs/common';
import { ApiModule } from '../../../api/api.module.js';
import { MessageResolver } from './graphql/message.resolver.js';
import { MessageDefinitionModule } from './message-definition.module.js';
import { CheckMessageOperation } from './rest/check-message.operation.js';

@Module({
  imports: [ApiModule, MessageDefinitionModule],
  providers: [CheckMessageOperation, MessageResolver],
})
export class MessageDefinitionApiModule {}
