import { strippedDefinition } from './differential.js';
import { HL7, OWN_EXTENSIONS } from './own-definitions.js';

/** Where FHIR's own definitions use an extension, although its contexts leave the place out. */
const CONTEXTS_IN_USE = {
  [`${HL7}regex`]: ['ElementDefinition.type'],
  [`${HL7}valueset-concept-comments`]: ['CodeSystem.concept'],
  [`${HL7}structuredefinition-normative-version`]: ['CanonicalResource', 'ElementDefinition'],
};

const isExtension = ({ type, derivation }) => type === 'Extension' && derivation === 'constraint';

/** The extensions package is written for R5, and names types that earlier releases lack. */
function fitsRelease(definition, { structures, primitives }) {
  const isKnown = (type) => type in structures || type in primitives;
  return definition.differential.element
    .flatMap(({ type = [] }) => type)
    .every(
      ({ code, targetProfile = [] }) =>
        isKnown(code) && targetProfile.every((url) => isKnown(url.replace(HL7, ''))),
    );
}

/** The package spells R5's CodeableReference as its two halves. Its first edition did not. */
function withCodeableReferences(definition) {
  for (const { type = [] } of definition.differential.element) {
    const reference = type.find(({ code }) => code === 'Reference');
    if (type.length === 2 && reference && type.some(({ code }) => code === 'CodeableConcept')) {
      type.push({ ...reference, code: 'CodeableReference' });
    }
  }
  return definition;
}

/** Each extension's editions by its url: the extensions package's, then the release's own. */
export function distillExtensions(coreDefinitions, extensionPack, structures) {
  const editions = {};
  for (const definition of [
    ...extensionPack.filter((it) => isExtension(it) && fitsRelease(it, structures)),
    ...coreDefinitions.filter(isExtension),
    ...OWN_EXTENSIONS,
  ]) {
    const edition = strippedDefinition(definition);
    for (const expression of CONTEXTS_IN_USE[edition.url] ?? []) {
      edition.context.push({ type: 'element', expression });
    }
    const hasCodeableReference = 'CodeableReference' in structures.structures;
    (editions[edition.url] ??= []).push(
      hasCodeableReference ? withCodeableReferences(edition) : edition,
    );
  }
  return editions;
}
