import type { OptionSpecs, OptionsOf } from '../../../api/shapes/parameters.js';

/** What the check of a message can be told, over either API. */
export const CHECK_OPTIONS = {
  outsideReferences: {
    type: 'code',
    choices: ['error', 'warning'],
    documentation:
      'With warning, a reference that leads to no entry of the Bundle is only a warning. The default is error.',
  },
} as const satisfies OptionSpecs;

export type CheckOptions = OptionsOf<typeof CHECK_OPTIONS>;
