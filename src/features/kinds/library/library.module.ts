import { Module } from '@nestjs/common';
import { CoreModule } from '../../../core/core.module.js';
import { ComparisonModule } from '../../comparison/index.js';
import { GuidesModule } from '../../guides/index.js';
import { LifecycleModule } from '../../lifecycle/index.js';
import { PackagingModule } from '../../packaging/index.js';
import { TestCasesModule } from '../../test-cases/index.js';
import { BoundLibraries } from './cql/bound-libraries.js';
import { Compiler } from './cql/compiler.js';
import { CompilerResults } from './cql/compiler-results.js';
import { CqlCheck } from './cql/cql-check.js';
import { CqlCodeCheck } from './cql/cql-code-check.js';
import { CqlReferenceRewriter } from './cql/cql-reference-rewriter.js';
import { CqlTracer } from './cql/cql-tracer.js';
import { LibraryForms } from './cql/library-forms.js';
import { CqlSources } from './cql/sources.js';
import { Translations } from './cql/translations.js';
import { LibraryEvaluator } from './evaluation/library-evaluator.js';
import { LibraryLogic } from './evaluation/library-logic.js';
import { Programs } from './evaluation/programs.js';
import { LibraryGuideKind } from './library-guide.kind.js';
import { LibraryKind } from './library.kind.js';
import { ModelInfoRepository } from './models/model-info.repository.js';
import { ModelInfos } from './models/model-infos.js';

const exported = [BoundLibraries, Compiler, LibraryEvaluator, ModelInfos, Programs];

@Module({
  imports: [
    CoreModule,
    ComparisonModule,
    GuidesModule,
    LifecycleModule,
    PackagingModule,
    TestCasesModule,
  ],
  providers: [
    ...exported,
    CompilerResults,
    CqlCheck,
    CqlCodeCheck,
    CqlReferenceRewriter,
    CqlSources,
    CqlTracer,
    LibraryForms,
    LibraryGuideKind,
    LibraryKind,
    LibraryLogic,
    ModelInfoRepository,
    Translations,
  ],
  exports: exported,
})
export class LibraryModule {}
