// How an answer says which algorithm decided, and whether it was declared or inferred.
import type { Caller } from '../../../core/access/permissions.js';
import type { VersionLine } from '../../../core/artifacts/version-line.js';
import { listOrNothing, type JsonObject } from '../../../fhir/json.js';
import { isAlgorithmCode } from '../../../versioning/algorithms.js';
import { ALGORITHM_SYSTEM } from '../../../versioning/declaration.js';
import { warningHeader } from '../exchange.js';

export function algorithmHeaders(caller: Caller, line: VersionLine): Record<string, string> {
  const { name, source } = line.algorithm;
  return {
    // An ETag counts one artifact's revisions, so a cache could take one version for another by it.
    'cache-control': 'no-store',
    'canonry-version-algorithm': isAlgorithmCode(name) ? name : 'fhirpath',
    'canonry-version-algorithm-source': source,
    ...warningHeader(line.warningsFor(caller)),
  };
}

export function algorithmMeta(caller: Caller, line: VersionLine): JsonObject {
  const { name, source } = line.algorithm;
  return {
    extension: listOrNothing(
      line.warningsFor(caller).map((valueString) => ({ url: 'urn:canonry:warning', valueString })),
    ),
    tag: [
      isAlgorithmCode(name)
        ? { system: ALGORITHM_SYSTEM, code: name }
        : { system: 'urn:canonry:version-algorithm', code: 'fhirpath', display: name },
      { system: 'urn:canonry:version-algorithm-source', code: source },
    ],
  };
}
