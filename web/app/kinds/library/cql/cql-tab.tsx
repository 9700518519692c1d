import { Fragment, useMemo, useState } from 'react';
import { useNavigate } from 'react-router';
import { addressOf } from '../../../api/artifact';
import { saveFile } from '../../../api/http';
import { useServerQuery } from '../../../api/queries';
import type { TabProps } from '../../../artifact/artifact-query';
import { Badge } from '../../../ui/badge';
import { Card } from '../../../ui/card';
import { counted } from '../../../ui/format-text';
import { Empty, Loaded } from '../../../ui/loading-states';
import { CompilePanel, type Compilation } from './compile-panel';
import type { Diagnostic } from './compiler-messages';
import { CqlLine } from '../../../code/cql-line';
import { tokensByLine } from '../../../code/cql-tokens';
import { useChosenLine } from '../../../code/use-chosen-line';
import { loadCql } from './load-cql';

function CqlListing({
  name,
  cql,
  diagnostics,
}: {
  name: string;
  cql: string;
  diagnostics: Diagnostic[];
}) {
  const lines = useMemo(() => tokensByLine(cql), [cql]);
  const chosen = useChosenLine();
  const actions = (
    <>
      <span className="muted">{counted(lines.length, 'line')}</span>
      <button onClick={() => saveFile(new Blob([cql]), name)}>Download</button>
    </>
  );
  return (
    <Card title={name} actions={actions} flush>
      <div className="listing">
        {lines.map((tokens, index) => (
          <Fragment key={index}>
            <div id={`L${index + 1}`} className={chosen === index + 1 ? 'line chosen' : 'line'}>
              <a className="number" href={`#L${index + 1}`} tabIndex={-1}>
                {index + 1}
              </a>
              <CqlLine tokens={tokens} />
            </div>
            {diagnostics
              .filter(({ line }) => line === index + 1)
              .map(({ severity, message }, place) => (
                <p key={place} className="line-notes diagnostic">
                  <Badge of={severity} /> {message}
                </p>
              ))}
          </Fragment>
        ))}
      </div>
    </Card>
  );
}

function CqlView({ artifact, cql }: TabProps & { cql: string }) {
  const [compilation, setCompilation] = useState<Compilation>();
  const navigate = useNavigate();
  return (
    <div className="with-side side-first">
      <CqlListing
        name={`${artifact.name ?? artifact.id}.cql`}
        cql={cql}
        diagnostics={compilation?.diagnostics ?? []}
      />
      <CompilePanel
        artifact={artifact}
        compilation={compilation}
        onCompiled={setCompilation}
        onChoose={({ line }) => void navigate(`#L${line}`, { replace: true })}
      />
    </div>
  );
}

export function CqlTab({ artifact }: TabProps) {
  const loaded = useServerQuery(['cql', addressOf(artifact)], () => loadCql(artifact));
  return (
    <Loaded from={loaded}>
      {(cql) =>
        cql ? (
          <CqlView key={cql.text} artifact={artifact} cql={cql.text} />
        ) : (
          <Empty title="The CQL is not stored here">This Library only points to it.</Empty>
        )
      }
    </Loaded>
  );
}
