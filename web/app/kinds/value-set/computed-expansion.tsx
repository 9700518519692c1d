import type { ReactNode } from 'react';
import { asObject, objectsIn, stringsIn, type JsonObject } from '../../../../src/fhir/json';
import { restPathOf, type ArtifactSummary } from '../../api/artifact';
import { get } from '../../api/http';
import { useServerQuery } from '../../api/queries';
import { CodeList } from '../../codes/code-list';
import { Card } from '../../ui/card';
import { counted } from '../../ui/format-text';
import { ErrorNotice, Spinner } from '../../ui/loading-states';
import { expandedCodesOf } from './value-set-codes';

const MOST_CODES = 50_000;

async function expand(artifact: ArtifactSummary) {
  const response = await get(`${restPathOf(artifact)}/$expand?count=${MOST_CODES}`);
  const valueSet = (await response.json()) as JsonObject;
  const { total, parameter } = asObject(valueSet.expansion) ?? {};
  const warnings = objectsIn(parameter).filter(({ name }) => name === 'warning');
  const notes = [
    'These are the codes that the rules give, from the code systems that Canonry holds.',
    ...(Number(total) > MOST_CODES
      ? [`It is only a part: the whole has ${counted(Number(total), 'code')}.`]
      : []),
    ...stringsIn(warnings.map(({ valueString }) => valueString)),
  ];
  return { groups: expandedCodesOf(valueSet), note: notes.join(' ') };
}

interface Props {
  artifact: ArtifactSummary & { revision: number };
  actions: ReactNode;
}

/** What `$expand` gives for a value set that has no expansion of its own. */
export function ComputedExpansion({ artifact, actions }: Props) {
  const key = ['expansion', restPathOf(artifact), artifact.revision];
  const { data, error } = useServerQuery(key, () => expand(artifact));
  if (data?.groups.length) return <CodeList {...data} actions={actions} />;
  return (
    <Card title="Codes" actions={actions}>
      <ErrorNotice error={error} />
      {data && <p className="muted">The rules give no codes.</p>}
      {!data && !error && <Spinner label="Expanding…" />}
    </Card>
  );
}
