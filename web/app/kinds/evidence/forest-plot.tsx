import { useState } from 'react';
import { Card } from '../../ui/card';
import { capitalised } from '../../ui/format-text';
import { ToggleGroup } from '../../ui/forms/toggle-group';
import { linearAxis, logAxis, type Axis } from './axis';
import { conceptInWords, type Statistic } from './evidence-query';
import { isRounded, statisticInWords } from './statistic-text';

const DIGITS = [
  ['rounded', 'Rounded'],
  ['exact', 'Exact'],
] as const;

/** What can be drawn: not a bound in another unit, and on a log scale nothing at or below 0. */
function pointsOf({ quantity, interval, isRatio }: Statistic) {
  const [estimate, low, high] = [quantity, interval?.low, interval?.high].map((amount) => {
    const isOtherUnit = amount?.unit && quantity?.unit && amount.unit !== quantity.unit;
    return !amount || isOtherUnit || (isRatio && amount.value <= 0) ? undefined : amount.value;
  });
  return { estimate, low, high };
}

function EstimateMarks({ statistic, axis }: { statistic: Statistic; axis: Axis }) {
  const { estimate, low, high } = pointsOf(statistic);
  const x = (value: number) => `${axis.at(value)}%`;
  const [from, to] = [low ?? estimate, high ?? estimate];
  const reference = x(statistic.isRatio ? 1 : 0);
  return (
    <svg aria-hidden>
      {axis.ticks.map((tick) => (
        <line key={tick} className="grid" x1={x(tick)} x2={x(tick)} y2="100%" />
      ))}
      <line className="reference" x1={reference} x2={reference} y2="100%" />
      {from !== undefined && to !== undefined && (
        <line className="interval" x1={x(from)} x2={x(to)} y1="50%" y2="50%" />
      )}
      {estimate !== undefined && (
        <rect
          className="estimate"
          x={x(estimate)}
          y="50%"
          width={12}
          height={12}
          transform="translate(-6 -6)"
        />
      )}
    </svg>
  );
}

function Plot({ title, statistics }: { title: string; statistics: Statistic[] }) {
  const isRatio = statistics.some((statistic) => statistic.isRatio);
  const values = statistics
    .flatMap((statistic) => Object.values(pointsOf(statistic)))
    .filter((value) => value !== undefined);
  const axis = (isRatio ? logAxis : linearAxis)(values);
  const isDrawn = values.length > 0;
  const [isExact, setExact] = useState(false);
  const actions = (
    <>
      {isDrawn && <small>{isRatio ? 'Log scale. No effect at 1.' : 'Linear scale.'}</small>}
      {statistics.some(isRounded) && (
        <ToggleGroup
          label={`Digits of ${title}`}
          options={DIGITS}
          value={isExact ? 'exact' : 'rounded'}
          onChange={(digits) => setExact(digits === 'exact')}
        />
      )}
    </>
  );
  return (
    <Card title={title} actions={actions} flush>
      <div className="forest">
        {statistics.map((statistic) => {
          const { estimate, interval, details } = statisticInWords(statistic, isExact);
          const exact = statisticInWords(statistic, true);
          return (
            <div key={statistic.path} className="forest-row">
              <div>
                <p>{statistic.description ?? title}</p>
                <small className="block" title={exact.details}>
                  {details}
                </small>
              </div>
              <div className="plot">
                {isDrawn && <EstimateMarks statistic={statistic} axis={axis} />}
              </div>
              <div>
                <p>
                  <strong title={exact.estimate}>{estimate || 'No estimate'}</strong>
                </p>
                <small title={exact.interval}>{interval}</small>
              </div>
            </div>
          );
        })}
        {isDrawn && (
          <div className="forest-row axis" aria-hidden>
            <div className="plot">
              <svg>
                {axis.ticks.map((tick) => (
                  <text key={tick} x={`${axis.at(tick)}%`} y={16}>
                    {tick}
                  </text>
                ))}
              </svg>
            </div>
          </div>
        )}
        {statistics.flatMap(({ path, description, notes }) =>
          notes.map((note, index) => (
            <p key={`${path} ${index}`}>
              <small>
                Note{description && ` on “${description}”`}: {note}
              </small>
            </p>
          )),
        )}
      </div>
    </Card>
  );
}

/** Only statistics of one type and unit share an axis. Nothing is pooled. */
export function ForestPlots({ statistics }: { statistics: Statistic[] }) {
  const groups = new Map<string, Statistic[]>();
  for (const statistic of statistics) {
    const unit = statistic.quantity?.unit;
    const title =
      capitalised(conceptInWords(statistic.type) || 'Statistic') +
      (unit && unit !== '1' ? ` (${unit})` : '');
    groups.set(title, [...(groups.get(title) ?? []), statistic]);
  }
  return [...groups].map(([title, members]) => (
    <Plot key={title} title={title} statistics={members} />
  ));
}
