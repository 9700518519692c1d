import { Module } from '@nestjs/common';
import { AccessModule } from '../access/access.module.js';
import { ArtifactsModule } from '../artifacts/artifacts.module.js';
import { ArtifactForms } from './artifact-forms.js';
import { Binder } from './binder.js';
import { ChangeSetRepository } from './change-sets/change-set.repository.js';
import { Dependencies } from './dependencies.js';
import { Dependents } from './dependents.js';
import { AttachmentReaders } from './graph/attachment-readers.js';
import { GraphIndex } from './graph/graph-index.js';
import { GraphRepository } from './graph/graph.repository.js';
import { ImportedPackageRepository } from './imported-packages/imported-package.repository.js';
import { LockRepository } from './locks/lock.repository.js';
import { Locks } from './locks/locks.js';
import { Manifests } from './manifests/manifests.js';
import { CandidateLoader } from './matching/candidate-loader.js';
import { NearMisses } from './matching/near-misses.js';
import { ReferenceLookup } from './reference-lookup.js';
import { Referrers } from './referrers.js';
import { DataRequirements } from './requirements/data-requirements.js';
import { ExpressionTracers } from './requirements/expression-tracers.js';
import { SourceReferences } from './source-references.js';

const services = [
  ArtifactForms,
  AttachmentReaders,
  Binder,
  ChangeSetRepository,
  DataRequirements,
  Dependencies,
  Dependents,
  ExpressionTracers,
  GraphIndex,
  ImportedPackageRepository,
  LockRepository,
  Locks,
  Manifests,
  ReferenceLookup,
  Referrers,
  SourceReferences,
];

@Module({
  imports: [AccessModule, ArtifactsModule],
  providers: [...services, GraphRepository, CandidateLoader, NearMisses],
  exports: services,
})
export class BindingModule {}
