import { Module } from '@nestjs/common';
import { AccessModule } from '../access/access.module.js';
import { CanonicalResolver } from './canonical-resolver.js';
import { ResourceBodies } from './resource-bodies.js';
import { ResourcePatcher } from './resource-patcher.js';
import { ResourceReader } from './resource-reader.js';
import { ResourceWriter } from './resource-writer.js';
import { ResourceRepository } from './resource.repository.js';
import { RevisionWriter } from './revision-writer.js';
import { RevisionRepository } from './revision.repository.js';
import { SubmissionChecker } from './submission-checker.js';
import { VersionLines } from './version-lines.js';
import { WriteHooks } from './write-hooks.js';

const services = [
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
