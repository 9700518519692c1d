import { useEffect } from 'react';
import { addressOf, type ArtifactSummary } from '../../../api/artifact';
import { graphql, request } from '../../../api/graphql';
import { useServerQuery } from '../../../api/queries';
import { Card } from '../../../ui/card';
import { Loaded } from '../../../ui/loading-states';
import type { SourceCheckProps } from '../../kind';
import { COMPILED, CompilerMessages } from '../cql/compiler-messages';

const COMPILE = graphql(
  `
    query Compile($fhir: FhirRelease, $id: ID!, $cql: String) {
      compile(fhir: $fhir, id: $id, cql: $cql) {
        ...Compiled
      }
    }
  `,
  [COMPILED],
);

/** The compiler compares the CQL with the stored name and version, but validation with the typed ones. */
export const isAboutMetadata = (rule: string | null): boolean =>
  rule === 'cql-name' || rule === 'cql-version';

async function compilationOf({ fhir, id }: ArtifactSummary, cql: string) {
  const { compile } = await request(COMPILE, { fhir, id, cql });
  return {
    ...compile,
    diagnostics: compile.diagnostics.filter(({ rule }) => !isAboutMetadata(rule)),
  };
}

export function CompileCheck({ artifact, text, onMarks, onChoose }: SourceCheckProps) {
  const compilation = useServerQuery(
    ['compile', addressOf(artifact), text],
    () => compilationOf(artifact, text),
    {
      keepPrevious: true,
    },
  );
  const diagnostics = compilation.data?.diagnostics;
  useEffect(() => onMarks(diagnostics), [diagnostics]);
  return (
    <Card
      title="Compiler"
      actions={compilation.isBusy && compilation.data && <small>Compiling…</small>}
      flush
    >
      <Loaded from={compilation} label="Compiling…">
        {(compiled) => <CompilerMessages compilation={compiled} onChoose={onChoose} />}
      </Loaded>
    </Card>
  );
}
