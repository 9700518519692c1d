import { SaxesParser } from 'saxes';

export interface RootElement {
  name: string;
  namespace: string;
}

const CHUNK_LENGTH = 512;
const MAX_FAULTS = 10;

/**
 * Reads no further than the first tag. A few faults are passed over, so that a damaged document
 * still reaches the reader that can say what is wrong with it.
 */
export function rootElementOf(text: string): RootElement | undefined {
  if (!/^\s*</.test(text)) return undefined;
  const parser = new SaxesParser({ xmlns: true });
  const elements: RootElement[] = [];
  let faults = 0;
  parser.on('error', () => faults++);
  parser.on('opentag', ({ local, uri }) => elements.push({ name: local, namespace: uri }));
  for (let at = 0; at < text.length && faults <= MAX_FAULTS; at += CHUNK_LENGTH) {
    parser.write(text.slice(at, at + CHUNK_LENGTH));
    if (elements.length > 0) break;
  }
  return elements[0];
}
