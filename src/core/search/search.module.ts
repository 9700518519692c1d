import { Module } from '@nestjs/common';
import { ArtifactsModule } from '../artifacts/artifacts.module.js';
import { Includes } from './includes.js';
import { SearchIndex } from './index/search-index.js';
import { PastStates } from './past-states.js';
import { Search } from './search.js';
import { SearchRepository } from './search.repository.js';

@Module({
  imports: [ArtifactsModule],
  providers: [Includes, PastStates, Search, SearchIndex, SearchRepository],
  exports: [Includes, Search],
})
export class SearchModule {}
