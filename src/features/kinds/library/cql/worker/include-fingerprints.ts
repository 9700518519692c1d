import { sha256 } from '../../../../../fhir/digest.js';
import { headerOf } from '../header.js';
import type { SuppliedLibrary } from '../translation.js';

/**
 * For each include, a digest of all that its compiled form follows from: its own text and options,
 * and those of all that it includes in turn. Each must come after those that it includes.
 */
export function withFingerprints<T extends SuppliedLibrary>(
  includes: readonly T[],
): (T & { fingerprint: string })[] {
  const done: (T & { fingerprint: string })[] = [];
  for (const include of includes) {
    const { system, name, version, digest, options, cql } = include;
    // By name alone: counting a namesake too costs a compilation at worst.
    const names = new Set(headerOf(cql).includes.map((line) => line.name));
    const below = done.filter((it) => names.has(it.name)).map((it) => it.fingerprint);
    const fingerprint = sha256(
      JSON.stringify([system, name, version, digest, options, below.sort()]),
    );
    done.push({ ...include, fingerprint });
  }
  return done;
}
