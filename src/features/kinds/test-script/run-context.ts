import type { ConformanceSource } from '../../../core/validation/definitions/fetched-definitions.js';
import type { FhirRelease } from '../../../fhir/release.js';
import type { Payload } from './payload.js';
import type { ClientOptions } from './requests/http-client.js';
import type { ActionResult } from './results.js';

/** What a run needs from where it runs: the server, or the command line. */
export interface RunContext extends ClientOptions {
  fhir: FhirRelease;
  /** One base for each of the script's destinations. */
  targets: readonly string[];
  /** Values that take the place of the script's own. */
  variables: ReadonlyMap<string, string>;
  /** A fixture that is not contained in the script. */
  fixtureAt(reference: string): Promise<Payload | undefined>;
  profiles: ConformanceSource;
  maxDepth: number;
  /** For each FHIRPath, XPath or JSONPath expression. */
  maxExpressionMs: number;
  /** After this long, only the teardown is still carried out. */
  maxRunMs: number;
  onAction?(section: string, action: ActionResult): void;
}
