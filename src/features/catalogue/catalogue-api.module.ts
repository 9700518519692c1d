import { Module } from '@nestjs/common';
import { ApiModule } from '../../api/api.module.js';
import { CatalogueModule } from './catalogue.module.js';
import { CatalogueResolver } from './graphql/catalogue.resolver.js';

@Module({
  imports: [ApiModule, CatalogueModule],
  providers: [CatalogueResolver],
})
export class CatalogueApiModule {}
