// Finds the line and column that a path such as `Library.content[0].data` has in a file.
import { findNodeAtLocation, parseTree, type JSONPath } from 'jsonc-parser';
import { SaxesParser } from 'saxes';

export interface TextPosition {
  line: number;
  column: number;
}

const stepsOf = (path: string): JSONPath =>
  [...path.replace(/^[^.]*/, '').matchAll(/\.(\w+)|\[(\d+)\]/g)].map(
    ([, name, index]) => name ?? Number(index),
  );

/** What is missing is put at the nearest element that is there. */
function offsetInJson(text: string, steps: JSONPath): number {
  const root = parseTree(text);
  for (let length = steps.length; root && length > 0; length--) {
    const node = findNodeAtLocation(root, steps.slice(0, length));
    if (node) return (node.parent?.type === 'property' ? node.parent : node).offset;
  }
  return root?.offset ?? 0;
}

function offsetInXml(text: string, steps: JSONPath): number {
  const wanted = steps.flatMap((step, at) =>
    typeof step === 'string' ? `${step}[${Number(steps[at + 1]) || 0}]` : [],
  );
  const parser = new SaxesParser({ xmlns: true });
  const open = [{ path: [] as string[], counts: new Map<string, number>() }];
  let best = { depth: -1, offset: 0 };
  parser.on('error', () => undefined);
  parser.on('opentagstart', ({ name }) => {
    const { path: above = [], counts = new Map<string, number>() } = open.at(-1) ?? {};
    const local = name.replace(/^.*:/, '');
    const index = counts.get(local) ?? 0;
    counts.set(local, index + 1);
    // A resource's own element is no step of a path.
    const path = /^[A-Z]/.test(local) ? above : [...above, `${local}[${index}]`];
    if (path.length > best.depth && path.every((step, at) => step === wanted[at]))
      best = { depth: path.length, offset: text.lastIndexOf('<', parser.position - 2) };
    open.push({ path, counts: new Map() });
  });
  parser.on('closetag', () => open.pop());
  parser.write(text).close();
  return best.offset;
}

function offsetOf(text: string, path: string | null, quote: string | null): number {
  const first = /\S/.exec(text)?.[0];
  if (path !== null && first === '{') return offsetInJson(text, stepsOf(path));
  if (path !== null && first === '<') return offsetInXml(text, stepsOf(path));
  if (quote === null) return 0;
  // In CQL, the line that declares it, and not a comment that mentions it.
  const name = quote.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const declared = new RegExp(
    `(?<=^[ \\t]*(?:private |public )?)(?:include|using|valueset|codesystem)\\s+(?:[\\w.]+\\.)?"?${name}(?!\\w)`,
    'm',
  );
  return Math.max(0, declared.exec(text)?.index ?? text.indexOf(quote));
}

export function locate(
  text: string,
  { path, quote }: { path: string | null; quote: string | null },
): TextPosition {
  const lines = text.slice(0, offsetOf(text, path, quote)).split(/\r\n?|\n/);
  return { line: lines.length, column: (lines.at(-1) ?? '').length + 1 };
}
