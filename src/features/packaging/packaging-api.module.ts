import { Module } from '@nestjs/common';
import { ApiModule } from '../../api/api.module.js';
import { LicenseRequirements } from './export/license-requirements.js';
import { GuidePackageResolver } from './graphql/guide-package.resolver.js';
import { ImportResolver } from './graphql/import.resolver.js';
import { NpmPublisher } from './import/npm-publisher.js';
import { PackagingModule } from './packaging.module.js';
import { ImportOperation } from './rest/import.operation.js';
import { LicenseRequirementsOperation } from './rest/license-requirements.operation.js';
import { PackageOperation } from './rest/package.operation.js';
import { PackagesController } from './rest/packages.controller.js';
import { PublishOperation } from './rest/publish.operation.js';

@Module({
  imports: [ApiModule, PackagingModule],
  controllers: [PackagesController],
  providers: [
    GuidePackageResolver,
    ImportOperation,
    ImportResolver,
    LicenseRequirements,
    LicenseRequirementsOperation,
    NpmPublisher,
    PackageOperation,
    PublishOperation,
  ],
})
export class PackagingApiModule {}
