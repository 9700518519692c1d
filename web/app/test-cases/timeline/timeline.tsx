import { objectsIn } from '../../../../src/fhir/json';
import { Card } from '../../ui/card';
import { useShowAll } from '../../ui/hooks/use-show-all';
import { Empty } from '../../ui/loading-states';
import { earliestOf, latestOf, timeInWords, type Period } from './fhir-time';
import { PatientBanner, type Occasion } from './patient-banner';
import { lookupAmong, summaryOf, type ResourceSummary } from './resource-summary';
import { instantOf } from './resource-time';
import { TimelineEntry } from './timeline-entry';
import './timeline.css';

const ENTRIES_AT_FIRST = 100;

type Row = { at: number } & ({ summary: ResourceSummary } | { time: string; boundary: string });

/** In time order, with the two ends of the period around all that starts within it. */
function rowsOf(summaries: ResourceSummary[], period: Period | undefined): Row[] {
  const dated = summaries.flatMap((summary) =>
    summary.time ? { at: instantOf(summary.time), summary } : [],
  );
  const rows =
    period && dated.length > 0
      ? [
          { at: earliestOf(period.start), time: period.start, boundary: 'starts' },
          ...dated,
          { at: latestOf(period.end), time: period.end, boundary: 'ends' },
        ]
      : dated;
  return rows.sort((a, b) => a.at - b.at);
}

interface Props {
  data: unknown[];
  period: Period | undefined;
  evaluatedAt: string | null;
}

function occasionsOf({ period, evaluatedAt }: Props, [first]: Row[]): Occasion[] {
  if (period)
    return [
      [period.start, 'at the start of the period'],
      [period.end, 'at its end'],
    ];
  if (evaluatedAt) return [[evaluatedAt, 'when evaluated']];
  const start = first && 'summary' in first ? first.summary.time?.start : undefined;
  return start ? [[start, 'at the first entry']] : [];
}

export function Timeline(props: Props) {
  const resources = objectsIn(props.data);
  const patient = resources.find(({ resourceType }) => resourceType === 'Patient');
  const lookup = lookupAmong(resources);
  const summaries = resources.filter((it) => it !== patient).map((it) => summaryOf(it, lookup));
  const rows = rowsOf(summaries, props.period);
  const dated = useShowAll(rows, ENTRIES_AT_FIRST);
  const undated = useShowAll(
    summaries.filter(({ time }) => !time),
    ENTRIES_AT_FIRST,
  );
  return (
    <Card title="Timeline" actions={<small>Times are UTC, unless they show an offset</small>} flush>
      {patient && <PatientBanner patient={patient} occasions={occasionsOf(props, rows)} />}
      {summaries.length === 0 && <Empty title="Nothing else is recorded" />}
      {rows.length > 0 && (
        <ol className="timeline" aria-label="Timeline">
          {dated.shown.map((row, index) =>
            'summary' in row ? (
              <TimelineEntry key={index} summary={row.summary} period={props.period} />
            ) : (
              <li key={index} className="timeline-boundary">
                <time dateTime={row.time}>{timeInWords(row.time)}</time>
                <span>The measurement period {row.boundary}</span>
              </li>
            ),
          )}
        </ol>
      )}
      {dated.more}
      {undated.shown.length > 0 && (
        <>
          <h3 className="undated-heading">With no date</h3>
          <ul className="timeline undated" aria-label="With no date">
            {undated.shown.map((summary, index) => (
              <TimelineEntry key={index} summary={summary} />
            ))}
          </ul>
          {undated.more}
        </>
      )}
    </Card>
  );
}
