import type { Definitions } from '../../../../fhir/definitions.js';

const RESTFUL = /^(https?:\/\/[^?#]*\/)([A-Z][A-Za-z]+)\/([A-Za-z0-9.-]{1,64})$/;

export const isAbsoluteUri = (uri: string): boolean => /^[a-z][a-z0-9+.-]*:./i.test(uri);

/** The parts of an address on a FHIR server, such as `http://example.org/fhir/Patient/1`. */
export function restfulPartsOf(url: string, definitions: Definitions) {
  const [, base = '', type = '', id = ''] = RESTFUL.exec(url) ?? [];
  return definitions.isResourceType(type) ? { base, type, id } : undefined;
}
