import { Module } from '@nestjs/common';
import { ApiModule } from '../../api/api.module.js';
import { ArtifactTeamResolver } from './graphql/artifact-team.resolver.js';
import { TeamsResolver } from './graphql/teams.resolver.js';
import { TeamsController } from './rest/teams.controller.js';
import { TeamsModule } from './teams.module.js';

@Module({
  imports: [ApiModule, TeamsModule],
  controllers: [TeamsController],
  providers: [ArtifactTeamResolver, TeamsResolver],
})
export class TeamsApiModule {}
