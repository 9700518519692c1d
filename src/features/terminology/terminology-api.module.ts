import { Module } from '@nestjs/common';
import { ApiModule } from '../../api/api.module.js';
import { ConceptOperations } from './rest/concept.operations.js';
import { ExpandOperation } from './rest/expand.operation.js';
import { ManifestRules } from './rest/manifest-rules.js';
import { TerminologyRequests } from './rest/terminology-requests.js';
import { ValidateCodeOperation } from './rest/validate-code.operation.js';
import { ValueSetForms } from './value-set-forms.js';

@Module({
  imports: [ApiModule],
  providers: [
    ConceptOperations,
    ExpandOperation,
    ManifestRules,
    TerminologyRequests,
    ValidateCodeOperation,
    ValueSetForms,
  ],
})
export class TerminologyApiModule {}
