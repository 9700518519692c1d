import { Property, Shape } from '../../api/shapes/shape.js';

const nullable = true;
const HERE = 'Null if it was signed elsewhere.';
const NAMES = 'Null if it was signed elsewhere, and for a caller who may not read reviews.';

@Shape('SignedApproval')
export class SignedApproval {
  @Property(() => 'string') user!: string;
  @Property(() => 'string') at!: string;
  @Property(() => 'boolean', {
    description: 'Whether the admin who released it made its token after the draft was submitted.',
  })
  byNewToken!: boolean;
}

@Shape('SignedWaiver')
export class SignedWaiver {
  @Property(() => 'string') rule!: string;
  @Property(() => 'string') reason!: string;
  @Property(() => 'string') user!: string;
  @Property(() => 'string') at!: string;
  @Property(() => 'string', { nullable, description: 'Null if it was for the whole change set.' })
  artifact?: string | undefined;
}

@Shape('SignedTests', {
  description: 'The cases that ran for a release, on it and on its closure.',
})
export class SignedTests {
  @Property(() => 'integer') passed!: number;
  @Property(() => 'integer') failed!: number;
  @Property(() => 'integer') errored!: number;
  @Property(() => 'integer') unchecked!: number;
}

@Shape('ReleaseSignature')
export class ReleaseSignature {
  @Property(() => 'boolean', {
    description: 'False if it came with an import. This server has then not checked it.',
  })
  signedHere!: boolean;
  @Property(() => 'string', { description: 'The kid of its key.' }) keyId!: string;
  @Property(() => 'string', { description: 'Of the content.' }) digest!: string;
  @Property(() => 'string', { nullable, description: HERE }) lockDigest?: string;
  @Property(() => 'string', { nullable, description: `When it was released. ${HERE}` })
  time?: string;
  @Property(() => 'integer', { nullable, description: HERE }) approvalCount?: number;
  @Property(() => 'integer', {
    nullable,
    description: `Of the approvals, those byNewToken. ${HERE}`,
  })
  flaggedCount?: number;
  @Property(() => 'integer', { nullable, description: HERE }) waiverCount?: number;
  @Property(() => SignedTests, { nullable, description: HERE }) tests?: SignedTests;
  @Property(() => 'string', { nullable, description: NAMES }) releasedBy?: string;
  @Property(() => 'string', { nullable }) team?: string | undefined;
  @Property(() => 'integer', { nullable }) changeSet?: number | undefined;
  @Property(() => [SignedApproval], { nullable, part: 'approval', description: NAMES })
  approvals?: SignedApproval[];
  @Property(() => [SignedWaiver], { nullable, part: 'waiver', description: NAMES })
  waivers?: SignedWaiver[];
  @Property(() => 'string', { description: 'A compact JWS. It holds no name.' }) jws!: string;
  @Property(() => 'string', {
    nullable,
    description: 'The names, whose hash the JWS holds. Only for a caller who may read reviews.',
  })
  disclosure?: string | undefined;
}
