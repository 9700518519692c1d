import type { Feature } from '../../feature.js';
import { PlanDefinitionModule } from './plan-definition.module.js';

export const planDefinition: Feature = { services: PlanDefinitionModule };
