import { Fragment, useState } from 'react';
import { CqlTokens } from '../../code/cql-line';
import { useChosenLine } from '../../code/use-chosen-line';
import type { Stretch } from './shading';

const LINES_OF_CONTEXT = 2;
const SHORTEST_FOLD = 8;

interface Props {
  lines: Stretch[][];
  values: { name: string; line: number; value: string }[];
}

/** The runs of lines that are far from any that matters, as their first and last numbers. */
function foldsAround(mattering: readonly number[], count: number): [number, number][] {
  const folds: [number, number][] = [];
  let first = 1;
  for (const number of [...mattering.toSorted((a, b) => a - b), count + 1 + LINES_OF_CONTEXT]) {
    const last = number - LINES_OF_CONTEXT - 1;
    if (last - first + 1 >= SHORTEST_FOLD) folds.push([first, last]);
    first = number + 2;
  }
  return folds;
}

const Line = ({
  stretches,
  number,
  isChosen,
}: {
  stretches: Stretch[];
  number: number;
  isChosen: boolean;
}) => (
  <div
    id={`L${number}`}
    className={`line${isChosen ? ' chosen' : ''}${stretches.some(({ shade }) => shade === 'uncovered') ? ' has-gap' : ''}`}
  >
    <span className="number">{number}</span>
    <code>
      {stretches.map(({ shade, tokens }, index) => (
        <span key={index} className={shade}>
          <CqlTokens tokens={tokens} />
        </span>
      ))}
    </code>
  </div>
);

export function ShadedListing({ lines, values }: Props) {
  const chosen = useChosenLine();
  const [unfolded, setUnfolded] = useState<number[]>([]);
  const mattering = [
    ...lines.flatMap((stretches, index) => (stretches.some(({ shade }) => shade) ? index + 1 : [])),
    ...values.map(({ line }) => line),
    ...(chosen === undefined ? [] : [chosen]),
  ];
  const folds = foldsAround(mattering, lines.length).filter(([first]) => !unfolded.includes(first));
  return (
    <div className="listing">
      {lines.map((stretches, index) => {
        const number = index + 1;
        const fold = folds.find(([first, last]) => first <= number && number <= last);
        if (fold)
          return (
            number === fold[0] && (
              <button
                key={number}
                type="button"
                className="more"
                onClick={() => setUnfolded([...unfolded, number])}
              >
                Show lines {number} to {fold[1]}
              </button>
            )
          );
        return (
          <Fragment key={number}>
            <Line stretches={stretches} number={number} isChosen={number === chosen} />
            {values
              .filter(({ line }) => line === number)
              .map(({ name, value }) => (
                <p key={name} className="definition-value">
                  <span className="unseen">The value of {name} </span>= {value}
                </p>
              ))}
          </Fragment>
        );
      })}
    </div>
  );
}
