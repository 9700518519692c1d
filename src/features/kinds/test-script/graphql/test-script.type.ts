import { ArtifactType } from '../../../../api/graphql/types/artifact.js';

@ArtifactType('TestScript')
export class TestScript {}
