export { bundleOfCase } from './forms/bundle-of-case.js';
export { caseFromResources, holdsMeasureReport } from './forms/case-from-resources.js';
export type { CaseResource, TestedType } from './forms/case-resources.js';
