import { Module } from '@nestjs/common';
import { ArtifactsModule } from '../../../core/artifacts/artifacts.module.js';
import { EvidenceModule } from '../../../features/kinds/evidence/evidence.module.js';
import {
  EvidenceResolver,
  VariableLinkResolver,
} from '../../../features/kinds/evidence/graphql/evidence.resolver.js';
import {
  CompileResolver,
  ModelDocumentResolver,
} from '../../../features/kinds/library/graphql/compile.resolver.js';
import { LibraryModule } from '../../../features/kinds/library/library.module.js';
import { MessageResolver } from '../../../features/kinds/message-definition/graphql/message.resolver.js';
import { MessageDefinitionModule } from '../../../features/kinds/message-definition/message-definition.module.js';
import { TestRunResolver } from '../../../features/kinds/test-script/graphql/test-run.resolver.js';
import { TestScriptModule } from '../../../features/kinds/test-script/test-script.module.js';

@Module({
  imports: [
    ArtifactsModule,
    EvidenceModule,
    LibraryModule,
    MessageDefinitionModule,
    TestScriptModule,
  ],
  providers: [
    CompileResolver,
    EvidenceResolver,
    MessageResolver,
    ModelDocumentResolver,
    TestRunResolver,
    VariableLinkResolver,
  ],
})
export class KindsGraphqlModule {}
