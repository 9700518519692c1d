import { DEFAULT_CQL_OPTIONS } from '../cql-options.js';
import { withFingerprints } from './include-fingerprints.js';

const include = (name, lines = '') => ({
  name,
  cql: `library ${name} ${lines}`,
  digest: name,
  options: DEFAULT_CQL_OPTIONS,
});
const INCLUDES = [
  include('Base'),
  include('Apart'),
  include('Middle', 'include Base'),
  include('Top', 'include Middle include Apart'),
];

test.each([
  ['text', { digest: 'edited' }],
  ['options', { options: { ...DEFAULT_CQL_OPTIONS, options: [] } }],
])(
  'a change to the %s of an include outdates it and what leads to it, and no other',
  (_, change) => {
    const before = withFingerprints(INCLUDES).map(({ fingerprint }) => fingerprint);
    const after = withFingerprints(INCLUDES.with(0, { ...INCLUDES[0], ...change }));
    const outdated = after.filter(({ fingerprint }) => !before.includes(fingerprint));
    expect(outdated.map(({ name }) => name)).toEqual(['Base', 'Middle', 'Top']);
  },
);
