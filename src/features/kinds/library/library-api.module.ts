import { Module } from '@nestjs/common';
import { ApiModule } from '../../../api/api.module.js';
import { CompileResolver, ModelDocumentResolver } from './graphql/compile.resolver.js';
import { LibraryModelResolver, ModelInfoResolver } from './graphql/model-info.resolver.js';
import { LibraryModule } from './library.module.js';
import { CompileOperation } from './rest/compile.operation.js';
import { ContentOperation } from './rest/content.operation.js';
import { ModelInfoOperation } from './rest/model-info.operation.js';

@Module({
  imports: [ApiModule, LibraryModule],
  providers: [
    CompileOperation,
    CompileResolver,
    ContentOperation,
    LibraryModelResolver,
    ModelDocumentResolver,
    ModelInfoOperation,
    ModelInfoResolver,
  ],
})
export class LibraryApiModule {}
