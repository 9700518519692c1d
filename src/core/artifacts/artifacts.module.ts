import { Module } from '@nestjs/common';
import { AccessModule } from '../access/access.module.js';
import { ArtifactFinder } from './artifact-finder.js';
import { CanonicalResolver } from './canonical-resolver.js';
import { LookupSpace } from './lookup-space.js';
import { ResourceBodies } from './resource-bodies.js';
import { ResourceReader } from './resource-reader.js';
import { ResourceRepository } from './resource.repository.js';
import { RevisionRepository } from './revision.repository.js';
import { VersionLines } from './version-lines.js';
import { ResourcePatcher } from './writing/resource-patcher.js';
import { ResourceWriter } from './writing/resource-writer.js';
import { RevisionWriter } from './writing/revision-writer.js';
import { SubmissionChecker } from './writing/submission-checker.js';
import { WriteHooks } from './writing/write-hooks.js';

const services = [
  ArtifactFinder,
  LookupSpace,
  ResourceBodies,
  SubmissionChecker,
  ResourcePatcher,
  ResourceReader,
  CanonicalResolver,
  ResourceRepository,
  RevisionWriter,
  VersionLines,
  WriteHooks,
  ResourceWriter,
];

@Module({
  imports: [AccessModule],
  providers: [...services, RevisionRepository],
  exports: services,
})
export class ArtifactsModule {}
