import type { JsonObject } from '../../../../src/fhir/json';
import type { FhirRelease } from '../../api/artifact';

/** A question's answer by its name, trimmed. It is empty if there is none. */
export type Answer = (name: string) => string;

export interface Question {
  name: string;
  label: string;
  hint?: string;
  /** The answer until the user gives one. A question with options starts at its first. */
  initial?: (answer: Answer) => string;
  /** The only answers, each with its words. */
  options?: Record<string, string>;
  /** Answers to offer, among any others. */
  suggestions?: Record<string, string>;
  /** For an answer of several lines. */
  rows?: number;
  /** A short one shares a row with its neighbours. */
  isShort?: boolean;
  isOptional?: boolean;
  isAsked?: (answer: Answer) => boolean;
  /** What is wrong with an answer that is not empty. */
  check?: (value: string, answer: Answer) => string | undefined;
  /** The server's findings at or below this element, such as `focus[0].code`, are shown here. */
  element?: string;
}

/** What every new artifact has, from the questions that every template shares. */
export interface Metadata extends JsonObject {
  url: string;
  version: string;
  name: string;
  title: string;
}

export interface NewResource extends JsonObject {
  resourceType: string;
  url: string;
}

/** How a new artifact of one kind begins. Once its questions are answered, it passes the gates. */
export interface Template {
  label: string;
  /** One sentence, for choosing among the kinds. */
  purpose: string;
  /** What is left to do once it is created. */
  nextStep?: string;
  /** Where its page opens then, such as `edit?part=cql`. */
  opensAt?: string;
  /** R4 unless said. */
  usualFhir?: FhirRelease;
  /** Shared questions whose elements this kind lacks in a FHIR version. */
  lacks?: Partial<Record<FhirRelease, string[]>>;
  /** Names that this kind cannot have. */
  reservedNames?: string[];
  questions: Question[];
  /** The artifact, then any that it owns. */
  build(metadata: Metadata, answer: Answer): [NewResource, ...NewResource[]];
}

export const matching =
  (pattern: RegExp, message: string) =>
  (value: string): string | undefined =>
    pattern.test(value) ? undefined : message;

export const checkUri = matching(
  /^(https?:\/\/[^\s|#/]|urn:[^\s|#])[^\s|#]*$/,
  'Give an address that starts with https://, http:// or urn:, and has no spaces, | or #.',
);

export const checkResourceType = matching(
  /^[A-Z][A-Za-z]+$/,
  'Give a resource type as FHIR spells it, such as Patient or ServiceRequest.',
);

/** A CodeableConcept from one of HL7's code systems. */
export const hl7Concept = (system: string, code: string, display?: string): JsonObject => ({
  coding: [{ system: `http://terminology.hl7.org/CodeSystem/${system}`, code, display }],
});
