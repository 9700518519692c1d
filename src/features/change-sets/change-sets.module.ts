import { Module } from '@nestjs/common';
import { CoreModule } from '../../core/core.module.js';
import { ComparisonModule } from '../comparison/index.js';
import { LifecycleModule } from '../lifecycle/index.js';
import { PackagingModule } from '../packaging/index.js';
import { ReviewModule } from '../review/index.js';
import { TestCasesModule } from '../test-cases/index.js';
import { ChangeSetReleaser } from './change-set-releaser.js';
import { ChangeSetReports } from './change-set-reports.js';
import { FollowingChildren } from './following-children.js';
import { RevisedMembers } from './revised-members.js';
import { WrittenParts } from './written-parts.js';

const exported = [
  ChangeSetReleaser,
  ChangeSetReports,
  FollowingChildren,
  RevisedMembers,
  WrittenParts,
];

@Module({
  imports: [
    CoreModule,
    ComparisonModule,
    LifecycleModule,
    PackagingModule,
    ReviewModule,
    TestCasesModule,
  ],
  providers: exported,
  exports: exported,
})
export class ChangeSetsModule {}
