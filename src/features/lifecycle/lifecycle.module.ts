import { Global, Module } from '@nestjs/common';
import { ArtifactRetirer } from '../../core/artifacts/writing/artifact-retirer.js';
import { DraftReleaser } from '../../core/artifacts/writing/draft-releaser.js';
import { CoreModule } from '../../core/core.module.js';
import { ReviewModule } from '../review/index.js';
import { SignaturesModule } from '../signatures/index.js';
import { TestCasesModule } from '../test-cases/index.js';
import { Drafter } from './drafter.js';
import { FamilyMover, ReferenceRewriters } from './family-mover.js';
import { Followers } from './followers.js';
import { NewTokenApprovals } from './new-token-approvals.js';
import { ReleaseChecks } from './release-checks.js';
import { ReleaseWarnings } from './release-warnings.js';
import { Releaser } from './releaser.js';
import { Retirer } from './retirer.js';

const exported = [Drafter, ReferenceRewriters, ReleaseChecks, Releaser, Retirer];

/** Global, since the core's writer depends on DraftReleaser and ArtifactRetirer, and may import no feature. */
@Global()
@Module({
  imports: [CoreModule, ReviewModule, SignaturesModule, TestCasesModule],
  providers: [
    ...exported,
    FamilyMover,
    Followers,
    NewTokenApprovals,
    ReleaseWarnings,
    { provide: ArtifactRetirer, useExisting: Retirer },
    { provide: DraftReleaser, useExisting: Releaser },
  ],
  exports: [...exported, ArtifactRetirer, DraftReleaser],
})
export class LifecycleModule {}
