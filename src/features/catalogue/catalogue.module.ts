import { Module } from '@nestjs/common';
import { CoreModule } from '../../core/core.module.js';
import { CatalogueEntries } from './catalogue-entries.js';
import { CatalogueRepository } from './catalogue.repository.js';
import { GuideContents } from './guide-contents.js';

const exported = [CatalogueEntries, CatalogueRepository, GuideContents];

@Module({
  imports: [CoreModule],
  providers: exported,
  exports: exported,
})
export class CatalogueModule {}
