import { Module } from '@nestjs/common';
import { ApiModule } from '../../../api/api.module.js';
import { TestCasesModule } from '../../test-cases/index.js';
import { CqlNavigator } from './cql/navigation/cql-navigator.js';
import { CqlUses } from './cql/navigation/cql-uses.js';
import { CompileResolver, ModelDocumentResolver } from './graphql/compile.resolver.js';
import { LibraryModelResolver, ModelInfoResolver } from './graphql/model-info.resolver.js';
import { CqlExpressionsResolver, LibraryCqlResolver } from './graphql/navigation.resolver.js';
import { LibraryModule } from './library.module.js';
import { CompileOperation } from './rest/compile.operation.js';
import { ContentOperation } from './rest/content.operation.js';
import { CqlOperation } from './rest/cql.operation.js';
import { EvaluateOperation } from './rest/evaluate.operation.js';
import { ModelInfoOperation } from './rest/model-info.operation.js';

@Module({
  imports: [ApiModule, LibraryModule, TestCasesModule],
  providers: [
    CompileOperation,
    CompileResolver,
    ContentOperation,
    CqlExpressionsResolver,
    CqlNavigator,
    CqlOperation,
    CqlUses,
    EvaluateOperation,
    LibraryCqlResolver,
    LibraryModelResolver,
    ModelDocumentResolver,
    ModelInfoOperation,
    ModelInfoResolver,
  ],
})
export class LibraryApiModule {}
