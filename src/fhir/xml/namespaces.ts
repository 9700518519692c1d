export const FHIR_NAMESPACE = 'http://hl7.org/fhir';
export const XHTML_NAMESPACE = 'http://www.w3.org/1999/xhtml';
export const XMLNS_NAMESPACE = 'http://www.w3.org/2000/xmlns/';
export const SCHEMA_INSTANCE_NAMESPACE = 'http://www.w3.org/2001/XMLSchema-instance';

export const describeNamespace = (namespace: string): string =>
  namespace === '' ? 'no namespace' : `the namespace ${namespace.slice(0, 80)}`;
