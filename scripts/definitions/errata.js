// Invariants whose published FHIRPath cannot be evaluated, or not in good time,
// or does not say what their text says.
const ERRATA = [
  // FHIRPath's Boolean is not FHIR's boolean. R4B corrects it.
  { key: 'que-7', releases: ['r4'], published: 'is Boolean', meant: 'is boolean' },
  // `in` takes one item, and `when` repeats. R5 corrects it.
  {
    key: 'tim-9',
    releases: ['r4', 'r4b'],
    published: /\(when in (\(.*?\))\)\.not\(\)/,
    meant: 'when.all(($this in $1).not())',
  },
  // `and` evaluates both sides, so each element would be compared with all others.
  // R4B also asks for the length of the element, not of its id.
  ...['sdf-24', 'sdf-25'].flatMap((key) => [
    {
      key,
      releases: ['r4b'],
      published: ' and id.substring(0,$this.',
      meant: ').where(id.substring(0,$this.id.',
    },
    { key, releases: ['r5'], published: ' and (path.substring', meant: ').where((path.substring' },
  ]),
  // FHIRPath has no double quotes.
  { key: 'eld-11', releases: ['r5'], published: 'contains(":")', meant: "exists(contains(':'))" },
  // With no `abstract` the comparison is empty, which would pass.
  {
    key: 'vsd-9',
    releases: ['r4', 'r4b', 'r5'],
    published: 'abstract = true',
    meant: 'abstract.anyTrue()',
  },
  // The fhirpath package has no boundaries for quantities, and compares only those in UCUM.
  {
    key: 'rng-2',
    releases: ['r4', 'r4b'],
    published: '(low <= high)',
    meant:
      'iif(low.code ~ high.code and low.unit ~ high.unit, low.value <= high.value, low <= high)',
  },
  {
    key: 'rng-2',
    releases: ['r5'],
    published: /low\.lowBoundary.*/,
    meant:
      'iif(low.code ~ high.code and low.unit ~ high.unit, ' +
      'low.value.lowBoundary() <= high.value.highBoundary(), low <= high)',
  },
];

export function correctedExpression(fhir, { key, expression }) {
  const erratum = ERRATA.find((it) => it.key === key && it.releases.includes(fhir));
  if (erratum === undefined) return expression;
  const corrected = expression.replace(erratum.published, erratum.meant);
  if (corrected === expression) throw new Error(`The erratum for ${key} does not fit ${fhir}.`);
  return corrected;
}
