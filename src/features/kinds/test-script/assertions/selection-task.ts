// Runs in the sandbox's worker: a script's expressions are as untrusted as any other.
import { DOMParser, onErrorStopParsing } from '@xmldom/xmldom';
import { query } from 'jsonpath-rfc9535';
import xpath from 'xpath';
import { ElementNode } from '../../../../core/validation/element-node.js';
import { compileTest, selectIn } from '../../../../core/validation/invariants/fhirpath.js';
import { definitionsOf } from '../../../../fhir/definitions.js';
import type { Resource } from '../../../../fhir/json.js';
import { FHIR_RELEASES, type FhirRelease } from '../../../../fhir/release.js';
import { FHIR_NAMESPACE, XHTML_NAMESPACE } from '../../../../fhir/xml/namespaces.js';
import type { Value } from './operators.js';

export interface Selection {
  language: 'FHIRPath' | 'JSONPath' | 'XPath';
  expression: string;
  /** XML for XPath, else JSON. */
  text: string;
  fhir: FhirRelease;
}

interface XmlNode {
  textContent: string | null;
  getAttribute?(name: string): string | null;
}

// Loading a module is free, but what a task loads counts against its time.
for (const fhir of FHIR_RELEASES) {
  definitionsOf(fhir);
  compileTest('id.exists()', 'Resource', fhir);
}

/** Scripts write both `fhir:Patient/fhir:id/@value` and `Patient/id`. */
function byXPath({ expression, text }: Selection): unknown[] {
  if (/<!DOCTYPE/.test(text)) throw new Error('XML with a DOCTYPE is refused');
  const node = new DOMParser({ onError: onErrorStopParsing }).parseFromString(
    text.trimStart(),
    'text/xml',
  );
  const namespaces = {
    fhir: FHIR_NAMESPACE,
    f: FHIR_NAMESPACE,
    xhtml: XHTML_NAMESPACE,
    h: XHTML_NAMESPACE,
  };
  const result = xpath
    .parse(expression)
    .evaluate({ node: node as never, namespaces, allowAnyNamespaceForNoPrefix: true });
  if (!('toArray' in result)) return [result.stringValue()];
  return (result as { toArray(): XmlNode[] })
    .toArray()
    .map((found) => found.getAttribute?.('value') ?? found.textContent);
}

function byFhirPath({ expression, text, fhir }: Selection): unknown[] {
  const root = ElementNode.root(JSON.parse(text) as Resource, definitionsOf(fhir));
  if (root === undefined) throw new Error('the body is no resource of this FHIR release');
  return selectIn(root, expression);
}

/** A path to a list selects its items. */
const byJsonPath = ({ expression, text }: Selection): unknown[] =>
  query(JSON.parse(text) as never, expression).flat();

const LANGUAGES = { FHIRPath: byFhirPath, JSONPath: byJsonPath, XPath: byXPath };

/** What an expression selects, as numbers and text. */
export const select = (selection: Selection): Value[] =>
  LANGUAGES[selection.language](selection)
    .filter((value) => value != null)
    .map((value) =>
      typeof value === 'string' || typeof value === 'number' ? value : JSON.stringify(value),
    );
