import { ArtifactType } from '../../../../api/graphql/types/artifact.js';

@ArtifactType('Measure', { wasGeneric: true })
export class Measure {}
