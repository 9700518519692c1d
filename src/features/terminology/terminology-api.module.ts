import { Module } from '@nestjs/common';
import { ApiModule } from '../../api/api.module.js';
import { ConceptOperations } from './rest/concept.operations.js';
import { ExpandOperation } from './rest/expand.operation.js';
import { TerminologyRequests } from './rest/terminology-requests.js';
import { ValidateCodeOperation } from './rest/validate-code.operation.js';

@Module({
  imports: [ApiModule],
  providers: [ConceptOperations, ExpandOperation, TerminologyRequests, ValidateCodeOperation],
})
export class TerminologyApiModule {}
