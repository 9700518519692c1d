import { ArtifactType } from '../../../../api/graphql/types/artifact.js';

@ArtifactType('Evidence')
export class Evidence {}
