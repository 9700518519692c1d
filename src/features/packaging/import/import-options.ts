import type { OptionSpecs } from '../../../api/shapes/parameters.js';

/** What an import can be told, over either API. */
export const IMPORT_OPTIONS = {
  atomic: { type: 'boolean', documentation: 'Store nothing unless all can be stored.' },
  asDraft: { type: 'boolean', documentation: 'Store every artifact as a draft.' },
  asReleased: {
    type: 'boolean',
    documentation: 'Store what has no status of its own as published elsewhere. It takes an admin.',
    argumentDescription: 'Store what has no status of its own as published elsewhere.',
  },
  dryRun: { type: 'boolean', documentation: 'Report what would happen, and store nothing.' },
  strict: { type: 'boolean', documentation: 'Refuse whatever a create would refuse.' },
  base: {
    type: 'uri',
    documentation: 'The base of the urls that are made up for bare source files.',
    argumentDescription: 'The base of the urls made up for bare source files.',
  },
} as const satisfies OptionSpecs;
