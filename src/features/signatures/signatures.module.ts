import { Module } from '@nestjs/common';
import { CoreModule } from '../../core/core.module.js';
import { TestCasesModule } from '../test-cases/index.js';
import { SigningKeys } from './keys/signing-keys.js';
import { ReleaseSigner } from './release-signer.js';
import { SignatureRepository } from './signature.repository.js';
import { Signatures } from './signatures.js';

const exported = [ReleaseSigner, Signatures, SigningKeys];

@Module({
  imports: [CoreModule, TestCasesModule],
  providers: [...exported, SignatureRepository],
  exports: exported,
})
export class SignaturesModule {}
