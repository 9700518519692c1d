import type { Feature } from '../../feature.js';
import { MessageDefinitionModule } from './message-definition.module.js';

export const messageDefinition: Feature = {
  services: MessageDefinitionModule,
  loadApi: async () =>
    (await import('./message-definition-api.module.js')).MessageDefinitionApiModule,
};
