import { LimitExceeded, Unreadable } from '../errors.js';
import { quoted } from '../finding.js';
import { protectCarriageReturns } from './carriage-returns.js';
import { ElementCapture } from './element-capture.js';
import { escapeText } from './escape.js';
import { withoutHtmlHabits } from './html-habits.js';
import { describeNamespace, XHTML_NAMESPACE } from './namespaces.js';
import { XmlReader, type Tag } from './reader.js';

// The cost of reading a tag grows with its depth.
const MAX_DEPTH = 128;

type Reading = { fault: string } | { root: Tag; capture: ElementCapture };

function readNarrative(div: string, defaultNamespace: string): Reading {
  const reader = new XmlReader(div, { maxDepth: MAX_DEPTH, namespaces: { '': defaultNamespace } });
  const capture = new ElementCapture(reader);
  let root: Tag | undefined;
  try {
    reader.read({
      open(tag) {
        root ??= tag;
        capture.open(tag);
      },
      close: () => capture.close(),
    });
  } catch (error) {
    if (error instanceof LimitExceeded) {
      return { fault: `The narrative is nested more than ${MAX_DEPTH} levels deep.` };
    }
    if (!(error instanceof Unreadable)) throw error;
    return { fault: `The narrative is not well-formed XHTML. ${error.message}` };
  }
  if (root?.local !== 'div') {
    return { fault: `A narrative must be one <div>, not ${quoted(root?.name ?? '')}.` };
  }
  if (root.uri !== XHTML_NAMESPACE) {
    return {
      fault: `The narrative is in ${describeNamespace(root.uri)}. Begin it with <div xmlns="${XHTML_NAMESPACE}">.`,
    };
  }
  return { root, capture };
}

/** Why a text is not one well-formed XHTML `div`, if it is not. */
export function narrativeFault(div: string): string | undefined {
  const reading = readNarrative(div, '');
  return 'fault' in reading ? reading.fault : undefined;
}

function asMarkup(div: string): string | undefined {
  const reading = readNarrative(div, XHTML_NAMESPACE);
  if ('fault' in reading) return undefined;
  const { root, capture } = reading;
  const xml = protectCarriageReturns(capture.source);
  if (!capture.borrowed.has('')) return xml;
  // With no default namespace of their own, its tags would fall into FHIR's.
  return `<${root.name} xmlns="${XHTML_NAMESPACE}"${xml.slice(root.name.length + 1)}`;
}

/** One XHTML `div` that is safe inside a document. What cannot be markup is shown as text. */
export const embeddedNarrative = (div: string): string =>
  asMarkup(div) ??
  asMarkup(withoutHtmlHabits(div)) ??
  `<div xmlns="${XHTML_NAMESPACE}">${escapeText(div)}</div>`;
