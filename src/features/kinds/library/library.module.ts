import { Module } from '@nestjs/common';
import { ArtifactsModule } from '../../../core/artifacts/artifacts.module.js';
import { BindingModule } from '../../../core/binding/binding.module.js';
import { ValidationModule } from '../../../core/validation/validation.module.js';
import { PackagingModule } from '../../packaging/packaging.module.js';
import { ReviewModule } from '../../review/review.module.js';
import { Compiler } from './cql/compiler.js';
import { CqlCheck } from './cql/cql-check.js';
import { CqlReferenceRewriter } from './cql/cql-reference-rewriter.js';
import { CqlSources } from './cql/sources.js';
import { Translations } from './cql/translations.js';
import { LibraryKind } from './library.kind.js';
import { ModelInfoRepository } from './models/model-info.repository.js';
import { ModelInfos } from './models/model-infos.js';

@Module({
  imports: [ArtifactsModule, BindingModule, PackagingModule, ReviewModule, ValidationModule],
  providers: [
    LibraryKind,
    ModelInfoRepository,
    ModelInfos,
    Compiler,
    CqlCheck,
    CqlReferenceRewriter,
    CqlSources,
    Translations,
  ],
  exports: [ModelInfos, Compiler],
})
export class LibraryModule {}
