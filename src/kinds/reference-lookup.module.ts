import { Module } from '@nestjs/common';
import { ArtifactsModule } from '../artifacts/artifacts.module.js';
import { SearchModule } from '../search/search.module.js';
import { ReferenceLookup } from './reference-lookup.js';

@Module({
  imports: [ArtifactsModule, SearchModule],
  providers: [ReferenceLookup],
  exports: [ReferenceLookup],
})
export class ReferenceLookupModule {}
