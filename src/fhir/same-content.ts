import { digestOf } from './digest.js';
import { asObject, type Resource } from './json.js';

/** Narrative that a person wrote has the status `additional`, and stays. */
export const withoutGeneratedNarrative = (resource: Resource): Resource =>
  asObject(resource.text)?.status === 'additional' ? resource : { ...resource, text: undefined };

/** Equal for two copies that differ only in generated narrative or in `meta`, as tools leave them. */
export const digestOfSubstance = (resource: Resource): string =>
  digestOf({ ...withoutGeneratedNarrative(resource), meta: undefined });
