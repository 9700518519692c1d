import { Module } from '@nestjs/common';
import { CoreModule } from '../../core/core.module.js';
import { LifecycleModule } from '../lifecycle/index.js';
import { ReviewModule } from '../review/index.js';
import { SignaturesModule } from '../signatures/index.js';
import { TestCasesModule } from '../test-cases/index.js';
import { PackageCache } from './export/package-cache.js';
import { Packager } from './export/packager.js';
import { SignedClosures } from './export/signed-closures.js';
import { FileReader } from './files/file-reader.js';
import { SourceFormats } from './files/source-formats.js';
import { SourcePairings } from './files/source-pairings.js';
import { ImportPlacer } from './import/import-placer.js';
import { Importer } from './import/importer.js';
import { PackageImporter } from './import/package-importer.js';
import { Publisher } from './import/publisher.js';
import { SignatureImporter } from './import/signature-importer.js';
import { SourceUpdates } from './import/source-updates.js';
import { Catalog } from './registry/catalog.js';
import { CollectionPackages } from './registry/collection-packages.js';
import { GuidePackages } from './registry/guide-packages.js';
import { PackageNameCheck } from './registry/package-name-check.js';
import { PackageRepository } from './registry/package.repository.js';
import { Publications } from './registry/publications.js';
import { Registry } from './registry/registry.js';

const exported = [
  Catalog,
  FileReader,
  GuidePackages,
  Importer,
  Packager,
  Publications,
  Publisher,
  Registry,
  SourceFormats,
  SourcePairings,
];

@Module({
  imports: [CoreModule, LifecycleModule, ReviewModule, SignaturesModule, TestCasesModule],
  providers: [
    ...exported,
    CollectionPackages,
    ImportPlacer,
    PackageCache,
    PackageImporter,
    PackageNameCheck,
    PackageRepository,
    SignatureImporter,
    SignedClosures,
    SourceUpdates,
  ],
  exports: exported,
})
export class PackagingModule {}
