import { Module } from '@nestjs/common';
import { ArtifactsModule } from '../artifacts/artifacts.module.js';
import { BindingModule } from '../binding/binding.module.js';
import { DeferredCriteria } from './deferred-criteria.js';
import { Includes } from './includes.js';
import { SearchIndex } from './index/search-index.js';
import { Links } from './links.js';
import { PastStates } from './past-states.js';
import { Search } from './search.js';
import { SearchRepository } from './search.repository.js';

@Module({
  imports: [ArtifactsModule, BindingModule],
  providers: [DeferredCriteria, Includes, Links, PastStates, Search, SearchIndex, SearchRepository],
  exports: [Includes, Links, Search],
})
export class SearchModule {}
