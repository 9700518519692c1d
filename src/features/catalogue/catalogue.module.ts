import { Module } from '@nestjs/common';
import { CoreModule } from '../../core/core.module.js';
import { CatalogueRepository } from './catalogue.repository.js';

const exported = [CatalogueRepository];

@Module({
  imports: [CoreModule],
  providers: exported,
  exports: exported,
})
export class CatalogueModule {}
