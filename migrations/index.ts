import { InitialSchema1797840000000 } from './1797840000000-initial-schema.js';
import { DependenciesAndPackages1797850000000 } from './1797850000000-dependencies-and-packages.js';

/** In order. A released migration is never edited: add another. */
export const MIGRATIONS = [InitialSchema1797840000000, DependenciesAndPackages1797850000000];
