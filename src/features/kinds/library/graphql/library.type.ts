import { ArtifactType } from '../../../../api/graphql/types/artifact.js';

@ArtifactType('Library')
export class Library {}
