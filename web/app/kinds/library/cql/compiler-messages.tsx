import type { ResultOf } from 'gql.tada';
import { graphql } from '../../../api/graphql';
import { Badge } from '../../../ui/badge';
import { useShowAll } from '../../../ui/hooks/use-show-all';

export const COMPILED = graphql(`
  fragment Compiled on Compilation {
    succeeded
    diagnostics {
      severity
      rule
      message
      line
      column
      endLine
      endColumn
    }
  }
`);
type Compiled = ResultOf<typeof COMPILED>;
export type Diagnostic = Compiled['diagnostics'][number];

interface Props {
  compilation: Compiled;
  onChoose: (diagnostic: Diagnostic) => void;
}

export function CompilerMessages({ compilation: { succeeded, diagnostics }, onChoose }: Props) {
  const errorsFirst = diagnostics.toSorted(
    (a, b) => Number(b.severity === 'error') - Number(a.severity === 'error') || a.line - b.line,
  );
  const { shown, more } = useShowAll(errorsFirst, 5);
  return (
    <>
      <ul className="rows">
        <li className={succeeded ? 'all-clear' : 'danger'}>
          <p role="status">{succeeded ? 'The CQL compiles.' : 'The CQL does not compile.'}</p>
        </li>
        {shown.map((diagnostic, index) => (
          <li key={index} className="diagnostic">
            <p className="row">
              <Badge of={diagnostic.severity} />
              <button className="link" onClick={() => onChoose({ ...diagnostic })}>
                Line {diagnostic.line}, column {diagnostic.column}
              </button>
            </p>
            <p>{diagnostic.message}</p>
          </li>
        ))}
      </ul>
      {more}
    </>
  );
}
