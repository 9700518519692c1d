import type { Json } from '../../../src/fhir/json';
import { timeInWords } from '../test-cases/timeline/fhir-time';
import { ExternalLink } from '../ui/external-link';
import { capitalised, counted } from '../ui/format-text';
import { Markdown } from '../ui/markdown';
import { BoundLink, useBindings } from './bindings';
import { primitiveInWords } from './datatype-text';

const TIMES = new Set(['date', 'dateTime', 'instant']);

export function PrimitiveValue({ value, type = '' }: { value: Json; type: string | undefined }) {
  const { targets } = useBindings();
  if (typeof value !== 'string') return capitalised(primitiveInWords(value));
  if (type === 'markdown') return <Markdown text={value} />;
  if (type === 'base64Binary')
    return (
      <span className="muted">
        {counted(Math.floor((value.replace(/[\s=]/g, '').length * 3) / 4), 'byte')} of data
      </span>
    );
  if (TIMES.has(type)) return timeInWords(value);
  if (type === 'canonical' || (/^ur[il]$/.test(type) && targets.get(value)?.artifact))
    return <BoundLink to={value} />;
  if (type === 'url') return <ExternalLink href={value}>{value}</ExternalLink>;
  return <span className={type === 'uri' ? 'mono' : 'written'}>{value}</span>;
}
