import { readdirSync, readFileSync } from 'node:fs';
import { TimeBudget } from '../../fhir/sandbox/sandbox.js';
import { CONTENT_RULES } from './rules/content-rules.js';
import { checkProfiles } from './validate.js';
import { installedPath } from '../../installation.js';

export const RELEASES = ['r4', 'r4b', 'r5'];
export const HL7 = 'http://hl7.org/fhir/StructureDefinition/';
export const OWN = 'http://example.org/fhir/';

const examplesFolder = (fhir, ...parts) =>
  installedPath('node_modules', `hl7.fhir.${fhir}.examples`, ...parts);

/** The names of HL7's examples of a type, such as `Library-example`. */
export const exampleNames = (fhir, type) =>
  readdirSync(examplesFolder(fhir))
    .filter((file) => file.startsWith(`${type}-`))
    .map((file) => file.replace(/\.json$/, ''));

export const example = (fhir, name) =>
  JSON.parse(readFileSync(examplesFolder(fhir, `${name}.json`), 'utf8'));

const ofSeverity = (wanted) => (findings) =>
  findings.filter(({ severity }) => severity === wanted).map(({ rule, path }) => `${rule} ${path}`);

export const errors = ofSeverity('error');
export const warnings = ofSeverity('warning');
export const notes = ofSeverity('information');

export const library = (elements) => ({
  resourceType: 'Library',
  status: 'draft',
  type: { text: 'Logic' },
  ...elements,
});

export const observation = (elements) => ({
  resourceType: 'Observation',
  status: 'final',
  code: { text: 'Pulse' },
  ...elements,
});

/** A StructureDefinition with only a differential. `elements` are keyed by their ids. */
export const profile = (name, type, elements, rest) => ({
  resourceType: 'StructureDefinition',
  url: OWN + name,
  type,
  baseDefinition: HL7 + type,
  derivation: 'constraint',
  differential: {
    element: Object.entries(elements).map(([id, element]) => ({
      id,
      path: id.replace(/:[^.]+/g, ''),
      sliceName: /:([^.]+)$/.exec(id)?.[1],
      ...element,
    })),
  },
  ...rest,
});

export const sourceOf = (stored) => ({
  find: async (type, canonical) =>
    stored.find(
      ({ resourceType, url, version }) =>
        resourceType === type && [url, `${url}|${version}`].includes(canonical),
    ),
});

/** Checks a resource in a repository that holds `stored`. */
export const check = (resource, { stored = [], fhir = 'r4', ...options } = {}) =>
  checkProfiles(resource, {
    fhir,
    source: sourceOf(stored),
    budget: new TimeBudget(20_000),
    ...options,
  });

/** Checks a resource against the first of `stored`. */
export const against = (resource, ...stored) =>
  check(resource, { stored, profiles: [stored[0].url] });

/** As `check`, with the rules that `$validate` and the gates add. */
export const withRules = (resource, options) =>
  check(resource, { rules: CONTENT_RULES, ...options });
