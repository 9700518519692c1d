import { asObject, objectsIn, type Json, type JsonObject } from '../../../../src/fhir/json';
import { earliestOf, isTime, latestOf, type Period, type Span } from './fhir-time';

export interface ResourceTime extends Span {
  /** The elements that it was read from. */
  elements: string[];
}

/** When something happened says more than when it was written down. */
const PREFERRED = [
  /^(effective|performed|occurrence|occurred|onset|serviced|(actualP|p)eriod$)/,
  /^(whenHandedOver|start|started|dateTime|date)$/,
  /^(authored|recorded|issued|created|sent|when)/,
  /(Date|DateTime|Instant|Period)$/,
];
const ONGOING = ['active', 'recurrence', 'relapse'];

export function spanOf(value: Json | undefined): Span | undefined {
  if (isTime(value)) return { start: value, end: value };
  const [start, end] = [asObject(value)?.start, asObject(value)?.end].map((it) =>
    isTime(it) ? it : undefined,
  );
  return (start ?? end) ? { start, end } : undefined;
}

const isOngoing = ({ clinicalStatus }: JsonObject): boolean =>
  objectsIn(asObject(clinicalStatus)?.coding).some(({ code }) => ONGOING.includes(code as string));

/** Where a resource of any type belongs on a timeline, going by the names of its elements. */
export function timeOfResource(resource: JsonObject): ResourceTime | undefined {
  const dated = Object.keys(resource).filter(
    (name) => name !== 'birthDate' && !name.endsWith('String') && spanOf(resource[name]),
  );
  const [element] = PREFERRED.flatMap((pattern) => dated.filter((name) => pattern.test(name)));
  if (element === undefined) return undefined;
  const span = spanOf(resource[element]);
  const isOnset = element.startsWith('onset');
  const closing = dated.find((name) =>
    isOnset ? name.startsWith('abatement') : element === 'start' && name === 'end',
  );
  if (closing)
    return {
      start: span?.start,
      end: spanOf(resource[closing])?.end,
      elements: [element, closing],
    };
  // An active condition lasts beyond its onset. An onset that is a period is still shown in full.
  if (isOnset && isOngoing(resource))
    return {
      start: span?.start ?? span?.end,
      elements: isTime(resource[element]) ? [element] : [],
    };
  return { ...span, elements: [element] };
}

export const instantOf = ({ start, end }: Span): number => earliestOf(start ?? end ?? '');

export interface Placement {
  extent: 'inside' | 'partly' | 'outside';
  text: string;
}

export function placementOf({ start, end }: Span, period: Period): Placement {
  const [from, to] = [start ? earliestOf(start) : -Infinity, end ? latestOf(end) : Infinity];
  const [opens, closes] = [earliestOf(period.start), latestOf(period.end)];
  if (to < opens) return { extent: 'outside', text: 'Before the period' };
  if (from > closes) return { extent: 'outside', text: 'After the period' };
  if (from >= opens && to <= closes) return { extent: 'inside', text: 'In the period' };
  if (from < opens && to > closes) return { extent: 'partly', text: 'Spans the period' };
  return { extent: 'partly', text: from < opens ? 'Ends in the period' : 'Starts in the period' };
}
