import type { ReactNode } from 'react';
import { asString, objectsIn, type JsonObject } from '../../../src/fhir/json';
import { ExternalLink } from '../ui/external-link';
import { BoundLink } from './bindings';
import { Citation } from './citation';
import { codeInWords, nameOfSystem } from './code-systems';
import { datatypeInWords, elementsToldOf } from './datatype-text';
import { Expression } from './expression';

/** The words, then the codes that a clinician would look up. The others are in the tooltip. */
function Concept({
  words,
  text,
  codings,
}: {
  words: string;
  text?: string;
  codings: JsonObject[];
}) {
  const known = codings.filter(({ system }) => nameOfSystem(asString(system)));
  const codes = known.map(codeInWords).join(', ');
  const title = codings.map(
    ({ system, code }) => `${asString(system) ?? ''} ${asString(code) ?? ''}`,
  );
  if (known.length === 1 && known[0]?.code === words) return codes;
  return (
    <span title={title.join('\n') || undefined}>
      {text && text.toLowerCase() !== words.toLowerCase() ? `${text} (${words})` : words}
      {codes && <small> {codes}</small>}
    </span>
  );
}

interface Shown {
  node: ReactNode;
  /** The elements that need no row of their own. */
  told: string[];
}

/** A data type in words and links. Undefined for one that is best read as a list of its elements. */
export function showDatatype(type: string | undefined, value: JsonObject): Shown | undefined {
  if (type === 'Expression')
    return {
      node: <Expression of={value} />,
      told: ['description', 'language', 'expression', 'reference'],
    };
  if (type === 'RelatedArtifact') {
    const told = 'type label display citation url document resource resourceReference';
    return { node: <Citation of={value} />, told: told.split(' ') };
  }
  const words = datatypeInWords(type, value);
  if (!words) return undefined;
  const told = elementsToldOf(type);
  if (type === 'Coding') return { node: <Concept words={words} codings={[value]} />, told };
  if (type === 'CodeableConcept') {
    const codings = objectsIn(value.coding);
    return { node: <Concept words={words} text={asString(value.text)} codings={codings} />, told };
  }
  if (type === 'Reference' && typeof value.reference === 'string')
    return { node: <BoundLink to={value.reference} display={asString(value.display)} />, told };
  if (type === 'ContactPoint' && value.system === 'url')
    return { node: <ExternalLink href={words}>{words}</ExternalLink>, told };
  return { node: words, told };
}
