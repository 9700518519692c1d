import type { Finding } from '../fhir/finding.js';

export interface GraphqlError {
  message: string;
  path?: (string | number)[];
  extensions?: {
    code?: string;
    /** The HTTP status that REST would give. */
    status?: number;
    findings?: Finding[];
  };
}

export interface GraphqlAnswer<Data = unknown> {
  data?: Data;
  errors?: GraphqlError[];
}
