import type { Feature } from '../../feature.js';
import { CompilerResultEntity } from './cql/compiler-result.entity.js';
import { LibraryModule } from './library.module.js';
import { ModelInfoEntity } from './models/model-info.entity.js';

export { BoundLibraries } from './cql/bound-libraries.js';
export { readableDefinitionsIn } from './cql/definitions.js';

export { Programs, type BoundProgram } from './evaluation/programs.js';
export { LibraryModule };

export const library: Feature = {
  services: LibraryModule,
  loadApi: async () => (await import('./library-api.module.js')).LibraryApiModule,
  entities: [CompilerResultEntity, ModelInfoEntity],
};
