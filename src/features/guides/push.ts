import type { OptionsOf, OptionSpecs } from '../../api/shapes/parameters.js';
import type { PushReport } from '../../contract/change-sets.js';
import type { WorkProgress } from '../../contract/progress.js';
import type { Caller } from '../../core/access/permissions.js';
import type { FhirRelease } from '../../fhir/release.js';
import type { Guide } from './guide.js';
import { Holdings } from './planning/holdings.js';

/** What a push can be told, over either API, beside its externals. */
export const PUSH_OPTIONS = {
  base: {
    type: 'uri',
    documentation: "The base of the guide's own urls. By default, that of its ImplementationGuide.",
  },
  version: {
    type: 'string',
    documentation: 'For the guide, and for each changed or following artifact whose own is taken.',
  },
  title: { type: 'string', documentation: "The change set's title." },
  description: { type: 'markdown', documentation: "The change set's description." },
  change: {
    type: 'string',
    documentation: "The id of the change set to update. By default, the guide's open one.",
  },
  dryRun: { type: 'boolean', documentation: 'Report what it would do, and store nothing.' },
} as const satisfies OptionSpecs;

export interface PushOptions extends OptionsOf<typeof PUSH_OPTIONS> {
  /** By default, the one that the guide names. */
  fhir?: FhirRelease | undefined;
  /** They take the place of those that the change set has. Left out, those stay. */
  externals?: readonly string[] | undefined;
}

/** How the caller of a push takes part while it runs. */
export interface PushWatcher {
  onProgress?: ((progress: WorkProgress) => void) | undefined;
  /** Called when the folder has been read, and before anything stored is looked at. */
  onRead?: ((guide: Guide) => Promise<void>) | undefined;
  /** Once it is aborted, nothing is stored. */
  signal?: AbortSignal | undefined;
}

/** One attempt to store a guide that has been read. */
export interface Push extends PushWatcher {
  onProgress: (progress: WorkProgress) => void;
  caller: Caller;
  options: PushOptions;
  guide: Guide;
  holdings: Holdings;
  report: PushReport;
}

/** A later push to the same change set need not give it again. */
export const givenVersionOf = ({ options, holdings }: Push): string | undefined =>
  options.version ?? holdings.open?.row.version ?? undefined;
