import { Module } from '@nestjs/common';
import { AccessModule } from '../access/access.module.js';
import { Bodies } from './resource-bodies.js';
import { Intake } from './submission-checker.js';
import { Patcher } from './resource-patcher.js';
import { Reader } from './resource-reader.js';
import { Resolver } from './canonical-resolver.js';
import { ResourceRepository } from './resource.repository.js';
import { RevisionRepository } from './revision.repository.js';
import { Store } from './revision-writer.js';
import { VersionLines } from './version-lines.js';
import { WriteHooks } from './write-hooks.js';
import { Writer } from './resource-writer.js';

const services = [
  Bodies,
  Intake,
  Patcher,
  Reader,
  Resolver,
  ResourceRepository,
  Store,
  VersionLines,
  WriteHooks,
  Writer,
];

@Module({
  imports: [AccessModule],
  providers: [...services, RevisionRepository],
  exports: services,
})
export class ArtifactsModule {}
