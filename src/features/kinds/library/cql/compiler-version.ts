import { packageVersionOf, PRODUCT_VERSION } from '../../../../installation.js';

/** Raise it when the code in `worker/` gives another result for the same input. */
const RESULT_FORMAT = 1;

let version: string | undefined;

/** Stands for all the code that makes a result. The compiler checks units with `fhirpath`. */
export const compilerVersion = (): string =>
  (version ??= [
    RESULT_FORMAT,
    PRODUCT_VERSION,
    ...['@cqframework/cql/cql-to-elm', 'fhirpath'].map(packageVersionOf),
  ].join(' '));
