import { InitialSchema1797840000000 } from './1797840000000-initial-schema.js';
import { DependenciesAndPackages1797850000000 } from './1797850000000-dependencies-and-packages.js';
import { Locks1797860000000 } from './1797860000000-locks.js';
import { ChangeSets1797870000000 } from './1797870000000-change-sets.js';
import { TestCases1797880000000 } from './1797880000000-test-cases.js';
import { ReviewBaselines1797890000000 } from './1797890000000-review-baselines.js';
import { TeamsAndSignatures1797900000000 } from './1797900000000-teams-and-signatures.js';
import { PiecesAndCompilerResults1797910000000 } from './1797910000000-pieces-and-compiler-results.js';

/** In order. A released migration is never edited: add another. */
export const MIGRATIONS = [
  InitialSchema1797840000000,
  DependenciesAndPackages1797850000000,
  Locks1797860000000,
  ChangeSets1797870000000,
  TestCases1797880000000,
  ReviewBaselines1797890000000,
  TeamsAndSignatures1797900000000,
  PiecesAndCompilerResults1797910000000,
];
