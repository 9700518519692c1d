import type { ResultOf } from 'gql.tada';
import { isReleased } from '../../../api/artifact';
import { graphql, request } from '../../../api/graphql';
import { saveFile } from '../../../api/http';
import { useAction } from '../../../api/use-action';
import type { TabProps } from '../../../artifact/artifact-query';
import { useViewer } from '../../../shell/viewer';
import { Card } from '../../../ui/card';
import { Collapsible } from '../../../ui/collapsible';
import { ConfirmButton } from '../../../ui/forms/confirm-button';
import { ErrorNotice, Spinner } from '../../../ui/loading-states';
import { COMPILED, CompilerMessages, type Diagnostic } from './compiler-messages';
import { storeElm } from './store-elm';

const COMPILE = graphql(
  `
    query CompileStored($fhir: FhirRelease, $id: ID!) {
      compile(fhir: $fhir, id: $id) {
        ...Compiled
        elmJson
        dependencies {
          kind
          name
          canonical
        }
        parameters {
          name
          use
          type
        }
        dataRequirements {
          type
          codePath
          valueSet
          codes {
            code
            display
          }
        }
      }
    }
  `,
  [COMPILED],
);
export type Compilation = ResultOf<typeof COMPILE>['compile'];

const FoldedList = ({ title, items }: { title: string; items: [name: string, detail: string][] }) =>
  items.length > 0 && (
    <Collapsible title={`${title} (${items.length})`}>
      <ul className="plain-list">
        {items.map(([name, detail], index) => (
          <li key={index}>
            {name} <small className="block">{detail}</small>
          </li>
        ))}
      </ul>
    </Collapsible>
  );

function Requirements({ compilation }: { compilation: Compilation }) {
  const { parameters, dependencies, dataRequirements } = compilation;
  const usedAs = (wanted: string) =>
    parameters
      .filter(({ use }) => use === wanted)
      .map(({ name, type }): [string, string] => [name, type]);
  const nameOf = (valueSet: string) =>
    dependencies.find(({ canonical }) => canonical === valueSet)?.name ?? valueSet;
  return (
    <div>
      <FoldedList title="Parameters" items={usedAs('in')} />
      <FoldedList title="Results" items={usedAs('out')} />
      <FoldedList
        title="Data that it reads"
        items={dataRequirements.map(({ type, codePath, valueSet, codes }) => {
          const among = valueSet
            ? nameOf(valueSet)
            : codes.map(({ code, display }) => display ?? code).join(', ');
          return [type, among && `${codePath ?? 'code'} in ${among}`];
        })}
      />
      <FoldedList
        title="Dependencies"
        items={dependencies.map(({ name, kind, canonical }) => [name, canonical ?? kind])}
      />
    </div>
  );
}

interface Props extends TabProps {
  compilation: Compilation | undefined;
  onCompiled: (compilation: Compilation) => void;
  onChoose: (diagnostic: Diagnostic) => void;
}

/** It waits to be asked, since a large library takes the compiler many seconds. */
export function CompilePanel({ artifact, compilation, onCompiled, onChoose }: Props) {
  const { may } = useViewer();
  const { run, isBusy, error } = useAction();
  const { fhir, id, name, revision } = artifact;
  const elm = compilation?.elmJson;
  const compile = () => run(async () => onCompiled((await request(COMPILE, { fhir, id })).compile));
  return (
    <Card title="Compiler" actions={<button onClick={compile}>Compile</button>} flush>
      <ErrorNotice error={error} />
      {isBusy ? (
        <Spinner label="Compiling…" />
      ) : compilation ? (
        <CompilerMessages compilation={compilation} onChoose={onChoose} />
      ) : (
        <p className="card-body muted">
          Check this CQL against the libraries and models that are stored here.
        </p>
      )}
      {elm && (
        <div className="card-body stack ruled">
          <Requirements compilation={compilation} />
          <div className="row">
            <button onClick={() => saveFile(new Blob([elm]), `${name ?? id}.elm.json`)}>
              Download ELM
            </button>
            {may('edit') && !isReleased(artifact) && (
              <ConfirmButton
                label="Store ELM"
                title="Store the result on this draft?"
                verb="Store it"
                onConfirm={() => storeElm(artifact, revision)}
              >
                <p>
                  The draft gets the ELM, dependencies, parameters and data requirements. That is an
                  edit, so it voids the approvals given so far.
                </p>
              </ConfirmButton>
            )}
          </div>
        </div>
      )}
    </Card>
  );
}
