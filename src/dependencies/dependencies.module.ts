import { Module } from '@nestjs/common';
import { ArtifactsModule } from '../artifacts/artifacts.module.js';
import { DataRequirements } from './data-requirements.js';
import { Dependencies } from './dependencies.js';
import { Dependents } from './dependents.js';
import { EdgeResolver } from './edge-resolver.js';
import { GraphIndex } from './graph-index.js';
import { GraphRepository } from './graph.repository.js';
import { Manifests } from './manifests.js';
import { Models } from './models.js';
import { NearMisses } from './near-misses.js';

const services = [DataRequirements, Dependencies, Dependents, GraphRepository, Manifests, Models];

@Module({
  imports: [ArtifactsModule],
  providers: [...services, EdgeResolver, GraphIndex, NearMisses],
  exports: services,
})
export class DependenciesModule {}
