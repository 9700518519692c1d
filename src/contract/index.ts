// The JSON that the API gives and that is no FHIR resource. The server's controllers return these
// types, the client exports them, and the build turns them into OpenAPI's schemas.
export type { ImportReport } from '../fhir/files/import-report.js';
export type { FileNote } from '../fhir/files/note-groups.js';
export type { Finding } from '../fhir/finding.js';
export type * from './administration.js';
export type * from './change-sets.js';
export type * from './comments.js';
export type * from './differences.js';
export type * from './graphql.js';
export type * from './impact.js';
export type * from './progress.js';
export type * from './registry.js';
export type * from './resource.js';
export type * from './signatures.js';
export type * from './teams.js';
export type * from './test-cases.js';
export type * from './test-results.js';
