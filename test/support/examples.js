import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const PACKAGES = {
  r4: 'hl7.fhir.r4.examples',
  r4b: 'hl7.fhir.r4b.examples',
  r5: 'hl7.fhir.r5.examples',
};

/** The paths of HL7's examples whose file names match: by default, those of the four kinds. */
export function exampleFiles(fhir, pattern = /^(Library|Evidence|MessageDefinition|TestScript)-/) {
  const folder = join(__dirname, '..', '..', 'node_modules', PACKAGES[fhir]);
  return readdirSync(folder)
    .filter((name) => pattern.test(name))
    .map((name) => join(folder, name));
}

export const readJson = (path) => JSON.parse(readFileSync(path, 'utf8').replace(/^\uFEFF/, ''));

export const jsonFilesUnder = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.json'))
    .sort()
    .map((name) => join(folder, name));
