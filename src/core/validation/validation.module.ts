import { Module } from '@nestjs/common';
import { ArtifactsModule } from '../artifacts/artifacts.module.js';
import { BindingModule } from '../binding/binding.module.js';
import { TerminologyBodies } from '../terminology/terminology-bodies.js';
import { Inspectors } from './inspectors.js';
import { Validator } from './validator.js';

const exported = [Inspectors, TerminologyBodies, Validator];

@Module({
  imports: [ArtifactsModule, BindingModule],
  providers: exported,
  exports: exported,
})
export class ValidationModule {}
