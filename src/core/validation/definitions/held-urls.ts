import type { FhirRelease } from '../../../fhir/release.js';
import type { VersionLines } from '../../artifacts/version-lines.js';

/**
 * Remembers which urls anything is stored under, for the checks of one request. Most artifacts name
 * the same few code systems, which are not, and this spares each a visit to the binder.
 */
export class HeldUrls {
  private readonly known = new Map<string, boolean>();

  constructor(private readonly lines: VersionLines) {}

  async has(fhir: FhirRelease, url: string): Promise<boolean> {
    const key = `${fhir} ${url}`;
    const isHeld = this.known.get(key) ?? !(await this.lines.get(fhir, url)).isEmpty;
    this.known.set(key, isHeld);
    return isHeld;
  }
}
