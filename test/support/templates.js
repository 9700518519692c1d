import { faultsOf, formStateOf, resourcesOf } from '../../web/app/authoring/new/form-state.js';
import Evidence from '../../web/app/kinds/evidence/template.js';
import Library from '../../web/app/kinds/library/template.js';
import Measure from '../../web/app/kinds/measure/template.js';
import MessageDefinition from '../../web/app/kinds/message-definition/template.js';
import TestScript from '../../web/app/kinds/test-script/template.js';
import ValueSet from '../../web/app/kinds/value-set/template.js';

const TEMPLATES = { Evidence, Library, Measure, MessageDefinition, TestScript, ValueSet };

/** Text that would break out of HTML, markdown or CQL if it could. */
export const HOSTILE = `<img src=x onerror="window.ran=1"> [go](javascript:window.ran=1) '"*/ µ`;

/** Invented answers to the questions that each template requires. */
export const LEAST_ANSWERS = {
  Evidence: { population: 'Adults', exposure: 'A reminder', measuredVariable: 'Falls' },
  Library: {},
  Measure: { 'initial-population': 'Adults', denominator: 'All of them', numerator: 'Reminded' },
  MessageDefinition: { event: 'http://example.org/events/fell', focus: 'Encounter' },
  TestScript: { resource: 'Patient' },
  ValueSet: { system: 'http://loinc.org', codes: '0000-0' },
};

/** The form of New for a type, filled with the least answers and then with `typed`. */
export function filledForm(type, typed = {}) {
  const template = TEMPLATES[type];
  const form = formStateOf(
    type,
    template,
    { base: 'http://example.org/new', publisher: 'Tests' },
    { title: 'Invented', description: 'Invented for a test.', ...LEAST_ANSWERS[type], ...typed },
  );
  return { form, faults: faultsOf(form), build: () => resourcesOf(template, form, '2026-01-01') };
}
