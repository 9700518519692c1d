import { Module } from '@nestjs/common';
import { CoreModule } from '../../core/core.module.js';
import { CodeFlow } from './code-flow.js';

const exported = [CodeFlow];

@Module({
  imports: [CoreModule],
  providers: exported,
  exports: exported,
})
export class SignInModule {}
