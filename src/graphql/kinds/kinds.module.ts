import { Module } from '@nestjs/common';
import { ArtifactsModule } from '../../core/artifacts/artifacts.module.js';
import { EvidenceModule } from '../../kinds/evidence/evidence.module.js';
import { LibraryModule } from '../../kinds/library/library.module.js';
import { MessageDefinitionModule } from '../../kinds/message-definition/message-definition.module.js';
import { TestScriptModule } from '../../kinds/test-script/test-script.module.js';
import { CompileResolver, ModelDocumentResolver } from './compile.resolver.js';
import { EvidenceResolver, VariableLinkResolver } from './evidence.resolver.js';
import { MessageResolver } from './message.resolver.js';
import { TestRunResolver } from './test-run.resolver.js';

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
