import { inWords } from '../../ui/format-text';
import { labelOfElement } from './element-text';
import { FactList } from './fact-list';
import { timeInWords, type Period } from './fhir-time';
import { ResourceJson } from './resource-json';
import type { ResourceSummary } from './resource-summary';
import { placementOf, type ResourceTime } from './resource-time';

/** These say when it happened. Any other time is named, such as "Authored on". */
const PLAIN_TIME = /^(effective|performed|occurrence|period|actualPeriod|start|date)/;

function When({ time: { start, end, elements } }: { time: ResourceTime }) {
  const [element] = elements;
  return (
    <>
      {element && !PLAIN_TIME.test(element) && <small>{labelOfElement(element)}</small>}
      {start && <time dateTime={start}>{timeInWords(start)}</time>}
      {end && end !== start && (
        <time dateTime={end}>
          {start ? 'to' : 'until'} {timeInWords(end)}
        </time>
      )}
      {!end && <span>with no end</span>}
    </>
  );
}

export function TimelineEntry({ summary, period }: { summary: ResourceSummary; period?: Period }) {
  const { resource, type, title, codes, value, status, isNegated, time, facts } = summary;
  const placement = time && period && placementOf(time, period);
  return (
    <li className={`timeline-entry ${placement?.extent ?? ''}`}>
      <div className="when">
        {time && <When time={time} />}
        {placement && <small className="placement">{placement.text}</small>}
      </div>
      <div className="what">
        <p className="row">
          <span className="resource-type">{type}</span>
          {status && <span className={isNegated ? 'badge warn' : 'badge'}>{inWords(status)}</span>}
        </p>
        <p>
          <strong>{title}</strong> <small>{codes}</small>
        </p>
        {value && <p className="value">{value}</p>}
        <FactList facts={facts} />
        <ResourceJson resource={resource} />
      </div>
    </li>
  );
}
