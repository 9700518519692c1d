import { BUILT_IN_NAMES, cqlLibraryOf } from '../../authoring/new/cql-library';
import type { Template } from '../../authoring/new/template';

const template: Template = {
  label: 'Library',
  purpose: 'Clinical logic in CQL, which measures and guidelines can share.',
  nextStep: 'The editor opens next, on a few lines of CQL to build on.',
  opensAt: 'edit?part=cql',
  reservedNames: BUILT_IN_NAMES,
  questions: [],
  build: (metadata) => [
    cqlLibraryOf(metadata, [
      'context Patient',
      '// An invented example. Replace it with your own definitions.\ndefine "Is Adult":\n  AgeInYears() >= 18',
    ]),
  ],
};

export default template;
