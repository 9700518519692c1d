import { createElement, useMemo, type ReactNode } from 'react';
import { SaxesParser } from 'saxes';
import { ExternalLink } from '../ui/external-link';

const KEPT = new Set(
  `b blockquote caption code dd div dl dt em h1 h2 h3 h4 h5 h6 i li ol p pre small span strong sub
  sup table tbody td tfoot th thead tr ul`.split(/\s+/),
);
const DROPPED = new Set(['script', 'style']);
const MAX_DEPTH = 100;

interface OpenElement {
  name: string;
  attributes: Record<string, string | undefined>;
  children: ReactNode[];
}

function nodeOf({ name, attributes, children }: OpenElement, key: number): ReactNode {
  if (DROPPED.has(name)) return null;
  if (name === 'br' || name === 'hr') return createElement(name, { key });
  if (name === 'img') return attributes.alt ? `[${attributes.alt}]` : null;
  if (name === 'a')
    return (
      <ExternalLink key={key} href={attributes.href}>
        {children}
      </ExternalLink>
    );
  const spans = { colSpan: attributes.colspan, rowSpan: attributes.rowspan };
  return createElement(KEPT.has(name) ? name : 'span', { key, ...spans }, children);
}

/** Builds new elements from the names that are known, so the browser never parses an author's markup. */
function nodesIn(xhtml: string): ReactNode[] {
  const top: OpenElement = { name: 'div', attributes: {}, children: [] };
  const open: OpenElement[] = [];
  const siblings = () => (open[Math.min(open.length, MAX_DEPTH) - 1] ?? top).children;
  const parser = new SaxesParser();
  parser.ENTITIES.nbsp = '\u00a0';
  // An import keeps a narrative that is not well formed. What can be read of it is shown.
  parser.on('error', () => undefined);
  parser.on('text', (text) => siblings().push(text));
  parser.on('cdata', (text) => siblings().push(text));
  parser.on('opentag', ({ name, attributes }) => open.push({ name, attributes, children: [] }));
  function closeElement() {
    const element = open.pop();
    if (element) siblings().push(nodeOf(element, siblings().length));
  }
  parser.on('closetag', closeElement);
  parser.write(xhtml).close();
  while (open.length > 0) closeElement();
  return top.children;
}

export default function Narrative({ xhtml }: { xhtml: string }) {
  const nodes = useMemo(() => nodesIn(xhtml), [xhtml]);
  return (
    <div className="prose narrative card-body" role="group" aria-label="Narrative" tabIndex={0}>
      {nodes}
    </div>
  );
}
