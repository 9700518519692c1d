import { Module } from '@nestjs/common';
import { ArtifactsModule } from '../../artifacts/artifacts.module.js';
import { DependenciesModule } from '../../dependencies/dependencies.module.js';
import { PackagingModule } from '../../packaging/packaging.module.js';
import { SearchModule } from '../../search/search.module.js';
import { Compiler } from './cql/compiler.js';
import { CqlCheck } from './cql/cql-check.js';
import { IncludedLibraries } from './cql/included-libraries.js';
import { CqlSources } from './cql/sources.js';
import { Translations } from './cql/translations.js';
import { LibraryKind } from './library.kind.js';
import { ModelInfoRepository } from './model-info.repository.js';
import { ModelInfos } from './model-infos.js';
import { RequiredModels } from './required-models.js';

@Module({
  imports: [ArtifactsModule, DependenciesModule, PackagingModule, SearchModule],
  providers: [
    LibraryKind,
    ModelInfoRepository,
    ModelInfos,
    RequiredModels,
    Compiler,
    CqlCheck,
    CqlSources,
    IncludedLibraries,
    Translations,
  ],
  exports: [ModelInfos, Compiler],
})
export class LibraryModule {}
