import { Module } from '@nestjs/common';
import { CoreModule } from '../../core/core.module.js';
import { NewerDependencies } from './newer-dependencies.js';
import { TeamAdministration } from './team-administration.js';

const exported = [NewerDependencies, TeamAdministration];

@Module({ imports: [CoreModule], providers: exported, exports: exported })
export class TeamsModule {}
