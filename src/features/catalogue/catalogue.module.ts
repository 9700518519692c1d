import { Module } from '@nestjs/common';
import { GraphResolver } from '../../api/graphql/resolvers/graph.resolver.js';
import { HistoryResolver } from '../../api/graphql/resolvers/history.resolver.js';
import { PagesController } from '../../api/http/pages.controller.js';
import { AccessModule } from '../../core/access/access.module.js';
import { ArtifactsModule } from '../../core/artifacts/artifacts.module.js';
import { BindingModule } from '../../core/binding/binding.module.js';
import { SearchModule } from '../../core/search/search.module.js';
import { CodeFlow } from '../sign-in/code-flow.js';
import { SignInResolver } from '../sign-in/graphql/sign-in.resolver.js';
import { CatalogueRepository } from './catalogue.repository.js';
import { CatalogueResolver } from './graphql/catalogue.resolver.js';

/** Serves the web app, and the queries that exist for its views. */
@Module({
  imports: [AccessModule, ArtifactsModule, BindingModule, SearchModule],
  controllers: [PagesController],
  providers: [
    CatalogueRepository,
    CatalogueResolver,
    CodeFlow,
    GraphResolver,
    HistoryResolver,
    SignInResolver,
  ],
})
export class CatalogueModule {}
