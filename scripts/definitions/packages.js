import { readdirSync, readFileSync } from 'node:fs';
import { inProject } from '../project.js';

/** Where each FHIR release's definitions are. R4 has no core package on npm; its examples hold them. */
export const CORE_PACKAGES = {
  r4: 'hl7.fhir.r4.examples',
  r4b: 'hl7.fhir.r4b.core',
  r5: 'hl7.fhir.r5.core',
};

/** Every resource of one type in an installed FHIR package. */
export function resourcesOf(packageName, type) {
  const folder = ['node_modules', packageName];
  return readdirSync(inProject(...folder))
    .filter((file) => file.startsWith(`${type}-`) && file.endsWith('.json'))
    .sort()
    .map((file) => JSON.parse(readFileSync(inProject(...folder, file), 'utf8')));
}
