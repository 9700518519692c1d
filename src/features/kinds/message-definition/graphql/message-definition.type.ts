import { ArtifactType } from '../../../../api/graphql/types/artifact.js';

@ArtifactType('MessageDefinition')
export class MessageDefinition {}
