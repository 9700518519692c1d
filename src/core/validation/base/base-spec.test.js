import { ExactNumber } from '../../../fhir/json.js';
import { checkBaseSpec } from '../validate.js';
import {
  errors,
  example,
  library,
  notes,
  observation,
  RELEASES,
  warnings,
} from '../validation.fixtures.js';

const ucum = (value, code) => ({ value, system: 'http://unitsofmeasure.org', code });
const narrative = (content) => ({
  status: 'generated',
  div: `<div xmlns="http://www.w3.org/1999/xhtml">${content}</div>`,
});
const group = { resourceType: 'Basic', id: 'b', code: { text: 'Note' } };
const referringTo = (reference) => [{ url: 'http://example.org/x', valueReference: { reference } }];

describe.each(RELEASES)('in %s', (fhir) => {
  const findingsOf = (resource) => checkBaseSpec(resource, fhir);

  test.each([
    ['cardinality Library.status', { status: undefined }],
    ['binding Library.status', { status: 'published' }],
    ['binding Library.relatedArtifact[0].type', { relatedArtifact: [{ type: 'needs' }] }],
    [
      'choice Library.subjectReference',
      { subjectCodeableConcept: { text: 'a' }, subjectReference: { display: 'a' } },
    ],
    ['per-1 Library.effectivePeriod', { effectivePeriod: { start: '2021', end: '2020' } }],
    ['att-1 Library.content[1]', { content: [{ title: 'a' }, { data: 'YQ==' }] }],
    ['ele-1 Library.effectivePeriod', { effectivePeriod: { id: 'a' } }],
    ['ele-1 Library.purpose', { _purpose: { id: 'a' } }],
    ['ext-1 Library.extension[0]', { extension: [{ url: 'http://example.org/x' }] }],
    ['dom-3 Library.contained[0]', { contained: [group] }],
    [
      'dom-4 Library.contained[0]',
      { contained: [{ ...group, meta: { versionId: '1' } }], extension: referringTo('#b') },
    ],
    [
      'dom-5 Library.contained[0]',
      {
        contained: [{ ...group, meta: { security: [{ code: 'R' }] } }],
        extension: referringTo('#b'),
      },
    ],
    ['ref-1 Library.subjectReference', { subjectReference: { reference: '#nobody' } }],
    ['reference-target Library.subjectReference', { subjectReference: { reference: 'Patient/1' } }],
    [
      'reference-target Library.subjectReference',
      { subjectReference: { type: 'Patient', display: 'a' } },
    ],
    [
      'reference-target Library.subjectReference',
      { contained: [group], subjectReference: { reference: '#b' } },
    ],
    ['txt-1 Library.text.div', { text: narrative('a<script>b</script>') }],
    ['txt-1 Library.text.div', { text: narrative('<p onclick="b()">a</p>') }],
    ['txt-1 Library.text.div', { text: narrative('<a href="javascript:b()">a</a>') }],
    ['txt-1 Library.text.div', { text: narrative('<p>a<b></p>') }],
    ['txt-1 Library.text.div', { text: narrative('a & b') }],
    ['txt-2 Library.text.div', { text: narrative(' <p/> ') }],
  ])('a damaged Library is caught: %s', (error, damage) => {
    expect(errors(findingsOf({ ...example(fhir, 'Library-example'), ...damage }))).toEqual([error]);
  });

  test('a plain resource has no finding, although it has no narrative', () => {
    expect(findingsOf(library())).toEqual([]);
  });

  test('a contained resource may be referred to, or refer to its container', () => {
    expect(findingsOf(library({ contained: [group], extension: referringTo('#b') }))).toEqual([]);
    const pointingUp = { ...group, subject: { reference: '#' } };
    expect(findingsOf(library({ contained: [pointingUp] }))).toEqual([]);
  });

  test('harmless markup outside the list is only a warning', () => {
    const findings = findingsOf(library({ text: narrative('<!-- < & --><u xml:lang="en">a</u>') }));
    expect([errors(findings), warnings(findings)]).toEqual([[], ['txt-1 Library.text.div']]);
  });

  test("an entity of HTML's that XML lacks is a warning", () => {
    const findings = findingsOf(library({ text: narrative('a&nbsp;&amp;&#160;b') }));
    expect([errors(findings), warnings(findings)]).toEqual([[], ['txt-1 Library.text.div']]);
  });

  test('a binding that cannot be expanded is reported once, as information', () => {
    const content = [{ contentType: 'text/cql' }, { contentType: 'text/plain' }];
    const findings = findingsOf(library({ content }));
    expect(findings).toHaveLength(1);
    expect(notes(findings)).toEqual(['binding-not-checked Library.content[0].contentType']);
  });

  test('a wrong code is answered with the right ones', () => {
    const [{ message }] = findingsOf(library({ status: 'published' }));
    expect(message).toContain('Use draft, active, retired or unknown.');
  });

  test('an unreadable resource gets only the structural findings', () => {
    expect(errors(findingsOf(library({ status: 'published', colour: 'red' })))).toEqual([
      'unknown-element Library.colour',
    ]);
  });

  test('entries of a Bundle are checked, and references between them followed', () => {
    const subjectReference = { reference: 'urn:uuid:0c3151bd-1cbf-4d64-b04d-cd9187a4c6e0' };
    const entry = [
      { fullUrl: subjectReference.reference, resource: group },
      { fullUrl: 'http://example.org/Library/a', resource: library({ subjectReference }) },
    ];
    expect(errors(findingsOf({ resourceType: 'Bundle', type: 'collection', entry }))).toEqual([
      'reference-target Bundle.entry[1].resource.subjectReference',
    ]);
  });

  test('an invariant reaches an element that reuses another one’s definition', () => {
    const contains = [{ display: 'a', abstract: true, contains: [{ display: 'b' }] }];
    const expansion = { timestamp: '2020', contains };
    expect(errors(findingsOf({ resourceType: 'ValueSet', status: 'draft', expansion }))).toEqual([
      'vsd-9 ValueSet.expansion.contains[0].contains[0]',
    ]);
  });

  test('elements of one shape are told apart by their values', () => {
    const useContext = [1, 4, 1].map((low) => ({
      code: { code: 'age' },
      valueRange: { low: { value: low, unit: 'a' }, high: { value: 2, unit: 'a' } },
    }));
    expect(errors(findingsOf(library({ useContext })))).toEqual([
      'rng-2 Library.useContext[1].valueRange',
    ]);
  });

  test('decimals that keep their digits are compared as numbers, across units', () => {
    const range = (low) => ({ low: ucum(new ExactNumber(low), 'g'), high: ucum(900, 'mg') });
    expect(findingsOf(observation({ valueRange: range('0.700') }))).toEqual([]);
    expect(errors(findingsOf(observation({ valueRange: range('1.00') })))).toEqual([
      'rng-2 Observation.valueRange',
    ]);
  });

  test('a SimpleQuantity has no comparator', () => {
    const referenceRange = [{ low: { value: 1, comparator: '<' } }];
    expect(errors(findingsOf(observation({ referenceRange })))).toContain(
      'sqty-1 Observation.referenceRange[0].low',
    );
  });

  test('a Timing may have an offset from several events, but not from a meal', () => {
    const timed = (when) => observation({ effectiveTiming: { repeat: { when, offset: 5 } } });
    expect(findingsOf(timed(['MORN', 'EVE']))).toEqual([]);
    expect(errors(findingsOf(timed(['MORN', 'CM'])))).toEqual([
      'tim-9 Observation.effectiveTiming.repeat',
    ]);
  });

  test('a question may be enabled when another has an answer', () => {
    const enableWhen = [{ question: 'a', operator: 'exists', answerBoolean: true }];
    const item = [{ linkId: 'b', type: 'string', enableWhen }];
    expect(findingsOf({ resourceType: 'Questionnaire', status: 'draft', item })).toEqual([]);
  });

  test('a damaged TestScript and MessageDefinition break their own invariants', () => {
    const script = example(fhir, 'TestScript-testscript-example');
    script.setup.action[0].assert = script.setup.action[1].assert;
    expect(errors(findingsOf(script))).toEqual(['tst-1 TestScript.setup.action[0]']);
    const focus = [{ code: 'Patient', min: 0, max: '0' }];
    expect(errors(findingsOf({ ...example(fhir, 'MessageDefinition-example'), focus }))).toEqual([
      'md-1 MessageDefinition.focus[0]',
    ]);
  });
});
