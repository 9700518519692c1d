import { Module } from '@nestjs/common';
import { CoreModule } from '../../core/core.module.js';
import { ChangeSetsModule } from '../change-sets/index.js';
import { PackagingModule } from '../packaging/index.js';
import { ReviewModule } from '../review/index.js';
import { TestCasesModule } from '../test-cases/index.js';
import { DraftBuilder } from './draft-builder.js';
import { GuideReader } from './folder/guide-reader.js';
import { GuideKinds } from './guide-kinds.js';
import { HoldingsLoader } from './planning/holdings.js';
import { PushPlanner } from './planning/push-planner.js';
import { PushWriter } from './push-writer.js';
import { Pusher } from './pusher.js';

const exported = [GuideKinds, Pusher];

@Module({
  imports: [CoreModule, ChangeSetsModule, PackagingModule, ReviewModule, TestCasesModule],
  providers: [...exported, DraftBuilder, GuideReader, HoldingsLoader, PushPlanner, PushWriter],
  exports: exported,
})
export class GuidesModule {}
