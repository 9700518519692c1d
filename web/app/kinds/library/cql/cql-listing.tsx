import { Fragment, memo, useMemo, useState } from 'react';
import { Link } from 'react-router';
import { saveFile } from '../../../api/http';
import type { TabProps } from '../../../artifact/artifact-query';
import { CqlTokens } from '../../../code/cql-line';
import { linkedLines, type Piece } from '../../../code/linked-lines';
import { useChosenLine } from '../../../code/use-chosen-line';
import { Badge } from '../../../ui/badge';
import { Card } from '../../../ui/card';
import { counted } from '../../../ui/format-text';
import type { Diagnostic } from './compiler-messages';
import type { CqlIndex, Declaration } from './cql-index';
import { sourceLinksOf, type SourceLink } from './source-links';

function Name({
  piece: { tokens, link },
  onChoices,
}: {
  piece: Piece<SourceLink>;
  onChoices: (link: SourceLink) => void;
}) {
  const words = <CqlTokens tokens={tokens} />;
  if (link === undefined) return words;
  const [first, second] = link.destinations;
  if (first === undefined) return <span title={link.note}>{words}</span>;
  if (second)
    return (
      <button
        type="button"
        title="Several Libraries have this function"
        onClick={() => onChoices(link)}
      >
        {words}
      </button>
    );
  return (
    <Link to={first.page} title={first.label}>
      {words}
    </Link>
  );
}

interface LineProps {
  number: number;
  pieces: Piece<SourceLink>[];
  className: string;
}

const Line = memo(function Line({ number, pieces, className }: LineProps) {
  const [choices, setChoices] = useState<SourceLink>();
  const toggle = (link: SourceLink) => setChoices(link === choices ? undefined : link);
  return (
    <>
      <div id={`L${number}`} className={className}>
        <a className="number" href={`#L${number}`} tabIndex={-1}>
          {number}
        </a>
        <code>
          {pieces.map((piece, index) => (
            <Name key={index} piece={piece} onChoices={toggle} />
          ))}
        </code>
      </div>
      {choices && (
        <p className="line-notes diagnostic row">
          The type of its argument decides which of these it means:
          {choices.destinations.map(({ page, label }, index) => (
            <Link key={index} to={page}>
              {label}
            </Link>
          ))}
        </p>
      )}
    </>
  );
});

interface Props extends TabProps {
  index: CqlIndex;
  /** The declaration that the address names, or all its overloads. */
  selected: Declaration[];
  diagnostics: Diagnostic[];
}

export function CqlListing({ artifact, index, selected, diagnostics }: Props) {
  const lines = useMemo(
    () => linkedLines(index.text, sourceLinksOf(artifact, index)),
    [artifact, index],
  );
  const chosen = useChosenLine(selected[0]?.line);
  const name = `${artifact.name ?? artifact.id}.cql`;
  function classOf(number: number): string {
    if (number === chosen) return 'line chosen';
    return selected.some(({ line, endLine }) => line <= number && number <= endLine)
      ? 'line selected'
      : 'line';
  }
  const actions = (
    <>
      <span className="muted">{counted(lines.length, 'line')}</span>
      <button onClick={() => saveFile(new Blob([index.text]), name)}>Download</button>
    </>
  );
  return (
    <Card title={name} actions={actions} flush>
      <div className="listing linked">
        {lines.map((pieces, place) => (
          <Fragment key={place}>
            <Line number={place + 1} pieces={pieces} className={classOf(place + 1)} />
            {diagnostics
              .filter(({ line }) => line === place + 1)
              .map(({ severity, message }, key) => (
                <p key={key} className="line-notes diagnostic">
                  <Badge of={severity} /> {message}
                </p>
              ))}
          </Fragment>
        ))}
      </div>
    </Card>
  );
}
