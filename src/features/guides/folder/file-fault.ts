import { Refusal } from '../../../fhir/errors.js';

/** A fault of a guide's folder that ends the reading of it. */
export class FileFault extends Error {
  constructor(
    readonly file: string,
    readonly reason: string,
  ) {
    super(`${file}: ${reason}`);
  }
}

/** Puts a refusal down to the file that was being read. */
export function inFile<T>(file: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof Refusal ? new FileFault(file, error.message) : error;
  }
}
