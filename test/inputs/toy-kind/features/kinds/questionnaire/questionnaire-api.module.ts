import { Module } from '@nestjs/common';
import { ApiModule } from '../../../api/api.module.js';
import { QuestionnaireResolver } from './graphql/questionnaire.resolver.js';
import { QuestionnaireModule } from './questionnaire.module.js';
import { CountItemsOperation } from './rest/count-items.operation.js';

@Module({
  imports: [ApiModule, QuestionnaireModule],
  providers: [CountItemsOperation, QuestionnaireResolver],
})
export class QuestionnaireApiModule {}
