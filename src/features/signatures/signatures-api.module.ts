import { Module } from '@nestjs/common';
import { ApiModule } from '../../api/api.module.js';
import { SignatureResolver } from './graphql/signature.resolver.js';
import { SigningKeysResolver } from './graphql/signing-keys.resolver.js';
import { SignatureOperation } from './rest/signature.operation.js';
import { SigningKeysController } from './rest/signing-keys.controller.js';
import { SignaturesModule } from './signatures.module.js';

@Module({
  imports: [ApiModule, SignaturesModule],
  controllers: [SigningKeysController],
  providers: [SignatureOperation, SignatureResolver, SigningKeysResolver],
})
export class SignaturesApiModule {}
