import { useState } from 'react';
import { useNavigate } from 'react-router';
import { addressOf } from '../../../api/artifact';
import { useServerQuery } from '../../../api/queries';
import type { TabProps } from '../../../artifact/artifact-query';
import { useUrlState } from '../../../ui/hooks/use-url-state';
import { Empty, Loaded } from '../../../ui/loading-states';
import { CompilePanel, type Compilation } from './compile-panel';
import { loadCqlIndex, type CqlIndex } from './cql-index';
import { CqlListing } from './cql-listing';
import { CqlOutline } from './cql-outline';
import { UsesPanel } from './uses-panel';
import './navigation.css';

function CqlView({ artifact, index }: TabProps & { index: CqlIndex }) {
  const [compilation, setCompilation] = useState<Compilation>();
  const navigate = useNavigate();
  const { read, write } = useUrlState();
  const name = read('define');
  const selected = index.declarations.filter((it) => it.name === name);
  const [declaration] = selected;
  return (
    <>
      {name !== undefined && declaration === undefined && (
        <p className="notice warn" role="status">
          This version defines nothing called “{name}”.
        </p>
      )}
      <div className="with-side side-first">
        <CqlListing
          artifact={artifact}
          index={index}
          selected={selected}
          diagnostics={compilation?.diagnostics ?? []}
        />
        <div className="stack cql-side">
          {declaration && (
            <UsesPanel
              artifact={artifact}
              declaration={declaration}
              onClose={() => write({ define: undefined })}
            />
          )}
          <CqlOutline artifact={artifact} declarations={index.declarations} selected={name} />
          <CompilePanel
            artifact={artifact}
            compilation={compilation}
            onCompiled={setCompilation}
            onChoose={({ line }) => void navigate(`#L${line}`, { replace: true })}
          />
        </div>
      </div>
    </>
  );
}

export default function CqlTab({ artifact }: TabProps) {
  const loaded = useServerQuery(['cql', addressOf(artifact)], () => loadCqlIndex(artifact));
  return (
    <Loaded from={loaded}>
      {(index) =>
        index ? (
          <CqlView key={index.text} artifact={artifact} index={index} />
        ) : (
          <Empty title="The CQL is not stored here">This Library only points to it.</Empty>
        )
      }
    </Loaded>
  );
}
