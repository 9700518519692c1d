import { Module } from '@nestjs/common';
import { AccessModule } from '../access/access.module.js';
import { Bodies } from './bodies.js';
import { Intake } from './intake.js';
import { Patcher } from './patcher.js';
import { Reader } from './reader.js';
import { Resolver } from './resolver.js';
import { ResourceRepository } from './resource.repository.js';
import { RevisionRepository } from './revision.repository.js';
import { Store } from './store.js';
import { VersionLines } from './version-lines.js';
import { WriteHooks } from './write-hooks.js';
import { Writer } from './writer.js';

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
