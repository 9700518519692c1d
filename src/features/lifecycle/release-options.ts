import type { OptionsOf, OptionSpecs } from '../../api/shapes/parameters.js';
import { demandPrimitive } from '../../fhir/primitives.js';
import type { FhirRelease } from '../../fhir/release.js';
import { demandChoice, demandVersion, VERSION_BEHAVIORS } from '../review/index.js';
import { EXPERIMENTAL_BEHAVIORS } from './release-warnings.js';

/** What a release can be told, over either API. */
export const RELEASE_OPTIONS = {
  version: {
    type: 'string',
    documentation:
      "By default the draft's own, less a trailing -draft. Beside url, it picks the draft instead.",
    argumentDescription: "By default the draft's own, less a trailing -draft.",
  },
  versionBehavior: {
    type: 'code',
    choices: VERSION_BEHAVIORS,
    documentation: 'Whether version only fills a gap, must match, or overrides.',
    argumentDescription: 'default, check or force.',
  },
  requireVersionSpecificReferences: {
    type: 'boolean',
    documentation: 'Refuse if a reference names no exact version, and no manifest pins it.',
    argumentDescription: 'Refuse if a reference names no exact version.',
  },
  requireActiveReferences: {
    type: 'boolean',
    documentation: 'Refuse if a dependency is retired.',
  },
  experimentalBehavior: {
    type: 'code',
    choices: EXPERIMENTAL_BEHAVIORS,
    documentation: 'If it needs something experimental, and is not so itself. By default none.',
    argumentDescription: 'error, warn or none, if it needs something experimental.',
  },
  releaseDate: {
    type: 'dateTime',
    documentation: "The artifacts' date. By default, now.",
    argumentDescription: 'By default, now.',
  },
  releaseLabel: { type: 'string', documentation: 'Kept in the extension artifact-releaseLabel.' },
} as const satisfies OptionSpecs;

export type ReleaseOptions = OptionsOf<typeof RELEASE_OPTIONS>;

export function demandValidOptions(options: ReleaseOptions, fhir: FhirRelease): void {
  demandVersion(options.version);
  for (const name of ['versionBehavior', 'experimentalBehavior'] as const)
    demandChoice(name, options[name], RELEASE_OPTIONS[name].choices);
  for (const name of ['releaseDate', 'releaseLabel'] as const)
    demandPrimitive(name, options[name], RELEASE_OPTIONS[name].type, fhir);
}
