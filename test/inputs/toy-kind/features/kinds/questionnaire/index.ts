import type { Feature } from '../../feature.js';
import { QuestionnaireModule } from './questionnaire.module.js';

export const questionnaire: Feature = {
  services: QuestionnaireModule,
  loadApi: async () => (await import('./questionnaire-api.module.js')).QuestionnaireApiModule,
};
