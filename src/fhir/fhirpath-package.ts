import { createRequire } from 'node:module';
import type * as FhirPath from 'fhirpath';
import { installedPath } from '../installation.js';

let loaded: typeof FhirPath | undefined;

// Loading takes longer than the rest of the server's start, so it waits for the first use.
export const fhirpath = (): typeof FhirPath =>
  (loaded ??= createRequire(installedPath('package.json'))('fhirpath') as typeof FhirPath);
